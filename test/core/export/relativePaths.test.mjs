import fs from "node:fs";
import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { folderOf } from "../../support/datasets.mjs";
import { filesIn, layOut, temporaryFolder } from "../../support/files.mjs";
import { quadrants } from "../../support/pictures.mjs";

const recursive = () => read.option("recursiveFileLookup", true);
const fresh = () => `${temporaryFolder()}/out`;

async function relativeRows(frame) {
  const to = fresh();
  await frame.write.option("relativePaths", true).save(to);
  return (await read.format("parquet").load(to)).collect();
}

test.each([
  [[""], ["a b/1.jpg", "c/1.jpg"]],
  [["/*/*.jpg"], ["a b/1.jpg", "c/1.jpg"]],
  [
    ["/a b", "/c"],
    ["a b/1.jpg", "c/1.jpg"],
  ],
  [["/c/1.jpg"], ["1.jpg"]],
])("paths count from %j", async (inputs, right) => {
  const root = folderOf("{a b,c}/1.jpg");
  const frame = await recursive().load(inputs.map((input) => root + input));
  expect((await relativeRows(frame)).map(({ path }) => path)).toEqual(right);
});

test("so do an image's origin, _metadata, and the paths in a table", async () => {
  const root = `${layOut({ "é #/a/1.png": await quadrants().png().toBuffer(), "é #/b/2.png": "x" })}/é #`;
  const images = (await recursive().format("image").load(root)).select("image", "_metadata");
  const [{ image, _metadata }] = await relativeRows(images);
  expect([image.origin, _metadata.file_path]).toEqual(["a/1.png", "a/1.png"]);
  const table = fresh();
  await (await recursive().load(root)).write.save(table);
  const rows = await relativeRows(await read.format("parquet").load(table));
  expect(rows.map(({ path }) => path)).toEqual(["a/1.png", "b/2.png"]);
});

const WAYS = [
  [true, true],
  [true, false],
  [false, true],
];

test.each(
  ["parquet", "delta", "huggingface"].flatMap((format) => WAYS.map((way) => [format, ...way])),
)(
  "%s: only new files are added, with relative paths %s and then %s",
  async (format, first, second) => {
    const [root, to] = [folderOf("{train,test}/1.jpg"), fresh()];
    const append = async (relative) =>
      (await recursive().load(root)).write
        .format(format)
        .mode("append")
        .option("onlyNew", true)
        .option("relativePaths", relative)
        .save(to);
    await append(first);
    const leaks = filesIn(to).some((name) => fs.readFileSync(`${to}/${name}`).includes(root));
    expect(leaks).toBe(!first);
    layOut(["train/more/1.jpg"], root);
    expect(await append(second)).toMatchObject({ written: { rows: 1 }, alreadyThere: 2 });
  },
);

test("a file is new though another split has one of its path, size and time", async () => {
  const [root, to] = [folderOf("{train,test}/1.jpg"), fresh()];
  const written = [];
  for (const split of ["train", "test", "test"]) {
    const writer = (await read.load(`${root}/${split}`)).write.format("huggingface").mode("append");
    const summary = await writer.option("onlyNew", true).option("relativePaths", true).save(to);
    written.push(summary.written.rows);
  }
  expect(written).toEqual([1, 1, 0]);
});
