import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { compilePieces, parseNamePattern } from "../../../src/core/dataset/patterns";
import { read } from "../../../src/core/library";
import { addedValues, folderOf, reasonsIn } from "../../support/datasets.mjs";
import { temporaryFolder } from "../../support/files.mjs";

test.each([
  ["{split}/{label}", "train/cat/deeper/a.jpg", { split: "train", label: "cat" }],
  ["{split}/{label}", "test/a.jpg", { split: "test", label: null }],
  ["{split}/{label}", "a.jpg", { split: null, label: null }],
  ["*/{label}", "2024/007/a.jpg", { label: "007" }],
  ["images/{split}", "images/val/a.jpg", { split: "val" }],
  ["{split}/images/{label}", "val/masks/cat/a.jpg", { split: null, label: null }],
  ["{split}/images", "val/a.jpg", { split: null }],
  ["{id}.{name}", "001.Albatross/a.jpg", { id: "001", name: "Albatross" }],
  [".\\{split}\\{label}\\", "train/cat/a.jpg", { split: "train", label: "cat" }],
  ["café/{label}", "cafe\u0301/x/a.jpg", { label: "x" }],
])("the layout %s reads %s as %j", async (layout, file, values) => {
  expect(await addedValues(folderOf({ [file]: "x" }), read.layout(layout))).toEqual({
    [file]: values,
  });
});

test.each([
  ["{label}_*", "great_dane_12.jpg", { label: "great" }],
  ["{label}.*", "cat.12.jpg", { label: "cat" }],
  ["*_{n}", "a_b_1.jpg", { n: "b_1" }],
  ["{a}_{b}_end", "x_y_end_end.jpg", { a: "x", b: "y_end" }],
  ["{label}_*", "plain.jpg", { label: null }],
  ["{stem}", "no extension", { stem: "no extension" }],
])("the name layout %s reads %s as %j", async (pattern, file, values) => {
  expect(await addedValues(folderOf(file), read.nameLayout(pattern))).toEqual({ [file]: values });
});

test("a pattern takes what a lazy regular expression takes", () => {
  const piece = fc.constantFrom("a", "_", "ab", "*", "{}");
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 5 }),
      fc.stringMatching(/^[ab_]{0,8}$/),
      (pieces, name) => {
        const all = [...pieces, "{}"];
        const pattern = all.map((each, i) => (each === "{}" ? `{c${i}}` : each)).join("");
        const source = all
          .map((each, i) => ({ "{}": `(?<c${i}>.*?)`, "*": ".*?" })[each] ?? each)
          .join("");
        const groups = new RegExp(`^${source}$`).exec(name)?.groups;
        const expected = groups && new Map(Object.entries(groups).filter(([, text]) => text));
        expect(compilePieces(parseNamePattern(pattern))(name)).toEqual(expected);
      },
    ),
    { numRuns: 1000 },
  );
});

test.each([
  [read.layout("{split"), /a \{ has no partner/],
  [read.layout("train/*"), /names no column/],
  [read.layout("**/{label}"), /one \* for each level/],
  [read.layout("{a}/{A}"), /names A twice/],
  [read.layout("{path}"), /already has a column path/],
  [read.layout("{a}").nameLayout("{a}"), /already has a column a/],
  [read.nameLayout("{a}/{b}"), /holds no \//],
  [read.labelsKey("id"), /needs a label file/],
  [read.sidecar("a.txt"), /one extension/],
  [read.format("parquet").sidecar("txt"), /a row for each file/],
])("a bad choice is refused: %#", async (reader, message) => {
  await expect(reader.load(folderOf("x/a.jpg"))).rejects.toThrow(message);
});

test("added columns follow the partition columns, unless the layout names the same", async () => {
  const root = folderOf("year=2024/cat/a.jpg");
  expect((await read.layout("*/{label}").load(root)).columns.slice(4)).toEqual(["year", "label"]);
  expect(Object.values(await addedValues(root, read.layout("year={year}")))).toEqual([
    { year: "2024" },
  ]);
});

test("levels count from each input, or from where a glob starts", async () => {
  const root = folderOf("{train,test}/cat/a.jpg");
  const both = { "test/cat/a.jpg": { label: "cat" }, "train/cat/a.jpg": { label: "cat" } };
  expect(
    await addedValues(root, read.layout("{label}"), [`${root}/train`, `${root}/test`]),
  ).toEqual(both);
  expect(await addedValues(root, read.layout("*/{label}"), `${root}/*/*/*.jpg`)).toEqual(both);
});

test.each(["parquet", "delta"])(
  "an added column filters, and partitions an export as %s",
  async (format) => {
    const df = await read
      .layout("{split}/{label}")
      .load(folderOf("train/{cat,dog}/a.jpg", "test/b.jpg"));
    expect(await df.where("label=cat").count()).toBe(1);
    const path = `${temporaryFolder()}/t`;
    await df.write.format(format).partitionBy("label").save(path);
    const rows = await (await read.format(format).load(path)).select("split", "label").collect();
    expect(rows.map(({ split, label }) => `${split} ${label}`).sort()).toEqual([
      "test null",
      "train cat",
      "train dog",
    ]);
  },
);

test("the threads of a large export write added columns too", async () => {
  const big = Buffer.alloc(9_000_000);
  const root = folderOf(
    Object.fromEntries(
      [1, 2, 3, 4, 5, 6].flatMap((n) => [
        [`c${n}/a.bin`, big],
        [`c${n}/a.txt`, `text ${n}`],
      ]),
    ),
  );
  const path = `${temporaryFolder()}/t`;
  await (await read.layout("{label}").sidecar("txt").load(root)).write.save(path);
  expect(await (await read.format("parquet").load(path)).select("label", "txt").collect()).toEqual(
    [1, 2, 3, 4, 5, 6].map((n) => ({ label: `c${n}`, txt: `text ${n}` })),
  );
});

test("the rows of a Parquet file take its folder's and its name's columns", async () => {
  const root = temporaryFolder();
  await (await read.load(folderOf("{a,b}.jpg"))).write.save(`${root}/en/test-0.parquet`);
  const df = await read.format("parquet").layout("{language}").nameLayout("{split}-*").load(root);
  expect(await df.select("language", "split").collect()).toEqual(
    Array(2).fill({ language: "en", split: "test" }),
  );
});

test("files are left out by name in any case, or by path", async () => {
  const root = folderOf("{a,b}/{x.XML,y.jpg,z.jpg}", "z.jpg");
  const df = await read
    .option("recursiveFileLookup", true)
    .leaveOut("*.xml", "a/y.*", "./z.jpg")
    .load(root);
  expect(Object.keys(reasonsIn(root, df))).toEqual(["a/x.XML", "a/y.jpg", "b/x.XML", "z.jpg"]);
});

test("a name layout that expects the extension is told that there is none", async () => {
  const warn = vi.spyOn(process, "emitWarning");
  onTestFinished(() => warn.mockRestore());
  await read.nameLayout("{label}_*.jpg").load(folderOf("cat_1.jpg"));
  expect(warn.mock.calls.join()).toContain('without their extension, such as "cat_1"');
});
