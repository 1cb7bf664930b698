import { expect, test, vi } from "vitest";
import { AUDIO_EXTENSIONS, IMAGE_EXTENSIONS, KINDS } from "../../../../src/core/media/kinds";

const loaded = vi.hoisted(() => []);
vi.mock("sharp", () => ({ default: loaded.push("sharp") }));
vi.mock("file-type", () => ({ default: loaded.push("file-type") }));

test("importing the table loads no decoding library", () => {
  expect(loaded).toEqual([]);
});

test("no two kinds claim one type", () => {
  const types = KINDS.flatMap(({ type, variants = [] }) => [type, ...variants]);
  expect(types).toEqual([...new Set(types)]);
});

test("an extension has its kind's medium, unless the kind says otherwise", () => {
  const extensions = ["jfif", "heic", "aiff", "m4a", "mp4", "pdf"];
  expect(extensions.filter((each) => IMAGE_EXTENSIONS.has(each))).toEqual(["jfif", "heic"]);
  expect(extensions.filter((each) => AUDIO_EXTENSIONS.has(each))).toEqual(["aiff", "m4a"]);
});
