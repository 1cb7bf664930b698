import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { addedValues, folderOf, reasonsIn } from "../../support/datasets.mjs";
import { sparseFile, temporaryFolder } from "../../support/files.mjs";

const withText = read.option("recursiveFileLookup", true).sidecar("txt");

test("a sidecar is a column and no row, and a text without a file stays a row", async () => {
  const root = folderOf("{a,b,c}.jpg", {
    "a.txt": "one",
    "a.json": "{}",
    "b.TXT": "",
    "notes.txt": "n",
  });
  const reader = withText.sidecar(".JSON");
  expect(await addedValues(root, reader)).toEqual({
    "a.jpg": { txt: "one", json: "{}" },
    "b.jpg": { txt: "", json: null },
    "c.jpg": { txt: null, json: null },
    "notes.txt": { txt: null, json: null },
  });
  expect(reasonsIn(root, await reader.load(root))).toEqual({
    "a.json": "sidecar",
    "a.txt": "sidecar",
    "b.TXT": "sidecar",
  });
  expect(await (await reader.load(root)).where("txt=one").count()).toBe(1);
});

test("it is found when a filter, a glob or one file is read, and beside comes before the mirror", async () => {
  const root = folderOf("images/x/{a,b}.jpg", {
    "images/x/a.txt": "beside",
    "labels/x/a.txt": "no",
    "labels/x/b.txt": "mirrored",
  });
  const expected = { "images/x/a.jpg": { txt: "beside" }, "images/x/b.jpg": { txt: "mirrored" } };
  expect(await addedValues(root, withText.option("pathGlobFilter", "*.jpg"))).toEqual(expected);
  expect(await addedValues(root, withText, `${root}/images/*/*.jpg`)).toEqual(expected);
  expect(
    await addedValues(
      root,
      withText,
      Object.keys(expected).map((name) => `${root}/${name}`),
    ),
  ).toEqual(expected);
});

test.each([
  ["a byte-order mark", Buffer.from("\uFEFFcafé €")],
  ["UTF-16", Buffer.from("\uFEFFcafé €", "utf16le")],
  ["Windows-1252", Buffer.from("caf\xE9 \x80", "latin1")],
])("a sidecar with %s gives the same text", async (_, bytes) => {
  expect(await addedValues(folderOf("a.jpg", { "a.txt": bytes }), withText)).toEqual({
    "a.jpg": { txt: "café €" },
  });
});

test("one that is no text, or too large, fails by name, and only when it is read", async () => {
  const root = folderOf("{a,b}.jpg", { "a.txt": Buffer.from([0, 0, 0, 1, 2, 255, 0, 0]) });
  sparseFile(`${root}/b.txt`, 17_000_000);
  const df = await withText.load(root);
  expect(await df.select("path").collect()).toHaveLength(2);
  await expect(df.limit(1).collect()).rejects.toThrow(/a\.txt: .*does not hold text/);
  await expect(df.collect()).rejects.toThrow(/b\.txt: .*limit of 16/);
  const { written, skipped } = await df.write
    .option("skipUnreadable", true)
    .save(`${temporaryFolder()}/t`);
  expect([written.rows, skipped.length]).toEqual([2, 2]);
});
