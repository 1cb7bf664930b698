import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { inspect } from "../../src/core/check/inspect";
import { ARCHIVE_OPTIONS } from "../../src/core/scan/options";
import { loadLocally } from "../../src/session/load/loader";
import { createWalks } from "../../src/session/load/walks";
import { scene } from "../support/copies.mjs";
import { expand } from "../support/datasets.mjs";
import { layOut, temporaryFolder } from "../support/files.mjs";
import { packedTarGz, packedZip } from "../support/packed.mjs";
import { openSession } from "../support/session.mjs";

vi.mock("../../src/core/check/inspect", { spy: true });

const names = expand("{train,val}/{cat,dog}/{0,1}.jpg");
const pictures = Object.fromEntries(
  await Promise.all(names.map(async (name, i) => [name, await scene(i + 1)])),
);
const PACKED = { "x.zip": packedZip(pictures), "x.tar.gz": packedTarGz(pictures) };
const shown = ({ rows }) =>
  rows.map(({ cells }) => [cells[0], ...cells.slice(4)].map(({ text }) => text).join(" "));

test.each(Object.keys(PACKED))(
  "%s opens as its members, with pictures and labels",
  async (name) => {
    const archive = `${layOut(PACKED)}/${name}`;
    const session = await openSession(archive);
    const view = await session.view();
    expect(shown(view).slice(1, 3)).toEqual([
      "train/cat/1.jpg train cat",
      "train/dog/0.jpg train dog",
    ]);
    expect((await view.preview(5)).image).toBeDefined();
    const [copy] = await session.call("memberCopies", { view: view.id, selection: [[2, 3]] });
    expect(Buffer.from(copy)).toEqual(pictures["train/dog/0.jpg"]);
    expect(await session.call("code", { view: view.id, language: "command" })).toContain(
      `${archive} --archives`,
    );
    const trial = await session.call("tryChoices", { reading: session.status().reading });
    expect(trial).toMatchObject({
      files: 8,
      levels: [{ first: ["train", "val"] }, { first: ["cat", "dog"] }],
    });

    await session.read({ options: {}, dataset: undefined });
    expect(shown(await session.view())).toEqual([name]);
  },
);

test("members have media facts", async () => {
  const session = await openSession(`${layOut(PACKED)}/x.tar.gz`, { facts: true });
  await expect.poll(() => session.status().table.facts, { timeout: 60_000 }).toBe("shown");
  expect(shown(await session.view())[0]).toMatch(/^train\/cat\/0\.jpg train cat \S*jpe?g \d+ \d+/);
});

test("a name with .. is a member like any other", async () => {
  const root = layOut({ "x.zip": packedZip({ "../a.txt": "inside" }), "a.txt": "outside" });
  const options = { ...ARCHIVE_OPTIONS, ignoredPathSegmentRegex: "^_" };
  const session = await openSession(`${root}/x.zip`, { options, adjustOptions: false });
  const view = await session.view();
  expect(shown(view)).toEqual(["../a.txt"]);
  const [copy] = await session.call("memberCopies", { view: view.id, selection: [[0, 1]] });
  expect(Buffer.from(copy).toString()).toBe("inside");
});

test("archives among other files stay whole until they are asked for", async () => {
  const session = await openSession(layOut({ "a.jpg": await scene(9), "x.zip": PACKED["x.zip"] }));
  expect(session.status().table.hasArchives).toBe(true);
  expect((await session.view()).names).not.toContain("0.jpg");
  await session.read({ options: ARCHIVE_OPTIONS });
  const view = await session.view();
  expect(shown(view).slice(0, 2)).toEqual(["a.jpg", "x.zip!/train/cat/0.jpg"]);
  const copies = await session.call("memberCopies", { view: view.id, selection: [[0, 2]] });
  expect(copies.map((bytes) => bytes?.length)).toEqual([undefined, pictures[names[0]].length]);
});

test("a damaged archive fails by name, and offers to be skipped", async () => {
  const session = await openSession(layOut({ "bad.zip": "no zip", "x.zip": PACKED["x.zip"] }));
  const { message, fixes } = session.status().failure;
  expect(message).toContain("bad.zip");
  await session.read({ options: fixes[0].options });
  expect(session.status().table).toMatchObject({
    rowCount: 8,
    skipped: [{ reason: "unreadable" }],
  });
});

test("a change to the archive is noticed, and a check remembers its members until then", async () => {
  const archive = `${layOut(PACKED)}/x.zip`;
  const checkCache = { folder: temporaryFolder(), bytes: 1e6, release: "1" };
  async function inspectedBy(session) {
    vi.mocked(inspect).mockClear();
    await session.call("check");
    return vi.mocked(inspect).mock.calls.length;
  }
  expect(await inspectedBy(await openSession(archive, { checkCache }))).toBe(8);
  const session = await openSession(archive, { checkCache });
  expect(await inspectedBy(session)).toBe(0);
  await session.call("lookForChanges");
  expect(session.status().changed).toBe(false);

  fs.writeFileSync(archive, packedZip({ ...pictures, "val/dog/2.jpg": await scene(9) }));
  await session.call("lookForChanges");
  expect(session.status().changed).toBe(true);
  await session.read({}, true);
  expect(await inspectedBy(session)).toBe(9);
});

test("label files and sidecars in an archive do not look changed", async () => {
  const files = {
    "a.jpg": "a",
    "a.txt": "one",
    "b.jpg": "b",
    "b.txt": "two",
    "l.csv": "file,n\na.jpg,1\nb.jpg,2\n",
  };
  const archive = `${layOut({ "x.zip": packedZip(files) })}/x.zip`;
  const dataset = { labels: [`${archive}!/l.csv`], sidecar: ["txt"] };
  const reading = { format: "binaryFile", options: ARCHIVE_OPTIONS, dataset };
  const session = await openSession(archive, { reading, adjustOptions: false });
  expect(shown(await session.view())).toEqual(["a.jpg 1 one", "b.jpg 2 two"]);
  await session.call("lookForChanges");
  expect(session.status().changed).toBe(false);
});

test("the rows so far are members, while a .tar.gz is still being read", async () => {
  const filler = randomBytes(2000);
  const files = Array.from({ length: 6000 }, (_, i) => [
    `${i % 2 ? "cat" : "dog"}/${i}.jpg`,
    filler,
  ]);
  const archive = `${layOut({ "x.tar.gz": packedTarGz(Object.fromEntries(files)) })}/x.tar.gz`;
  const walks = createWalks();
  // Holds each walk back until the rows of its first snapshot inside the archive are shown.
  let onPartial;
  const partial = new Promise((resolve) => (onPartial = resolve));
  async function walk(query, settings) {
    let first;
    const onProgress = (found, snapshot) => found > 2 && (first ??= snapshot());
    const whole = await walks.walk(query, { ...settings, onProgress });
    if (!first) return whole;
    const timer = setInterval(() => settings.onProgress(1, () => first), 20);
    await partial.finally(() => clearInterval(timer));
    return whole;
  }
  const request = {
    reading: { format: "binaryFile", options: {} },
    detectFormat: true,
    guess: true,
  };
  const handlers = { signal: new AbortController().signal, onFound() {}, onPartial };
  const whole = await loadLocally(
    { paths: [archive], literal: true },
    { ...walks, walk },
    { ...request, ...handlers },
  );
  const { loaded } = await partial;
  expect(loaded.query.options).toMatchObject(ARCHIVE_OPTIONS);
  expect(loaded.table.rowCount).toBeGreaterThan(1);
  expect(whole.loaded.table.rowCount).toBe(6000);
});
