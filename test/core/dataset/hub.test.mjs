// Datasets in Parquet shards: their configs, splits and classes.
import fs from "node:fs";
import { expect, test } from "vitest";
import { openGuessed } from "../../../src/core/engine/auto";
import { openSource } from "../../../src/core/engine/open";
import { read } from "../../../src/core/library";
import { sparkCode } from "../../../src/core/spark/code/code";
import { field } from "../../../src/core/table/types";
import { temporaryFolder } from "../../support/files.mjs";
import { classes, classLabel, texts, writeCard, writeShard } from "../../support/hub.mjs";

const PETS = ["cat", "dog"];

async function folderOf(shards) {
  const root = temporaryFolder();
  for (const [name, columns] of Object.entries(shards))
    await writeShard(`${root}/${name}.parquet`, ...columns);
  return root;
}

async function guess(root) {
  const notes = [];
  const given = { paths: [root], format: "binaryFile", options: {} };
  const { query, source, description } = await openGuessed(given, true, {
    onNote: (note) => notes.push(note),
  });
  const rows = [];
  for await (const { columns } of source.batches({}))
    rows.push(...columns[0].map((_, i) => columns.map((values) => values[i]).join()));
  return { query, source, rows, words: [description, ...notes].join(" ") };
}

test("the card's data_files give the splits and the files, and its names beat the shards'", async () => {
  const root = await folderOf({
    "a/train": [classes("label", PETS, [0, -1, 5])],
    "b/x": [classes("label", PETS, [1])],
    "old/x": [classes("label", PETS, [1])],
  });
  const info =
    "dataset_info:\n  features:\n  - {name: label, dtype: {class_label: {names: [Cat]}}}\n";
  writeCard(root, { default: { holdout: "a/*", train: "b/*", test: "c/*" } }, info);
  const { rows, words } = await guess(root);
  expect(rows).toEqual(["Cat,holdout", ",holdout", "5,holdout", "dog,train"]);
  expect(words).toContain("names the split test, but none of its files is here");
  const plain = await read.format("parquet").load(`${root}/b`);
  expect(await plain.collect()).toEqual([{ label: 1 }]);
});

test("folders with other columns are configs, with or without a card", async () => {
  const root = await folderOf({
    "en/train-00000-of-00001": [texts("word", ["one"])],
    "fr/train-00000-of-00001": [texts("mot", ["un"])],
  });
  const { rows, words } = await guess(root);
  expect([rows, words]).toEqual([["one,train"], expect.stringContaining("there is also")]);
  expect(await (await read.hub("fr").load(root)).collect()).toEqual([
    { mot: "un", split: "train" },
  ]);
  writeCard(root, { english: { train: "en/*" }, default: { test: "fr/*" } });
  expect((await guess(root)).rows).toEqual(["un,test"]);
  await expect(read.hub("de").load(root)).rejects.toThrow(/no config "de".*default, english/);
});

test("a split that lacks a column loses no other split's", async () => {
  const root = await folderOf({
    test: [texts("id", ["a"])],
    train: [texts("id", ["b"]), classes("label", PETS, [1])],
  });
  const { rows, words } = await guess(root);
  expect(rows).toEqual(["a,,test", "b,dog,train"]);
  expect(words).toContain("train.parquet has other columns than test.parquet");
});

test("ordinary Parquet is read as Spark reads it", async () => {
  const columns = [texts("id", ["a"])];
  for (const shards of [{ "part-0": columns }, { "day=1/train": columns }])
    expect((await guess(await folderOf(shards))).query.dataset).toBeUndefined();
});

test("a field of an old Sequence is renumbered when it is selected by itself, and code says what Spark cannot do", async () => {
  const kinds = field("kind", { kind: "array", element: { kind: "long" } });
  const objects = (...names) => [
    field("objects", { kind: "struct", fields: [kinds] }),
    { _type: "Sequence", feature: { kind: classLabel(...names) } },
    [[[0, 1]]],
  ];
  const root = await folderOf({ a: [objects("x", "y")], b: [objects("y", "z")] });
  const kindsIn = async (reader) =>
    (await (await reader.load(root)).select("objects.kind").collect()).map(({ kind }) =>
      kind.join(),
    );
  expect(await kindsIn(read.format("parquet"))).toEqual(["0,1", "1,2"]);
  expect(await kindsIn(read.hub())).toEqual(["x,y", "y,z"]);

  const { query, source } = await guess(root);
  await expect(sparkCode(query, "python", source)).rejects.toThrow(/number the classes of objects/);
  const plain = { ...query, dataset: undefined };
  expect(await sparkCode(plain, "python", await openSource(plain))).toContain(
    "each file's own numbers",
  );
});

test("an append knows a class by the name that the card gives it", async () => {
  const root = await folderOf({ "data/train-00000-of-00001": [classes("label", PETS, [0])] });
  const info =
    "dataset_info:\n  features:\n  - {name: label, dtype: {class_label: {names: [Cat, Dog]}}}\n";
  writeCard(root, { default: { train: "data/train-*" } }, info);
  const more = await folderOf({ test: [classes("label", ["Owl", "Dog"], [0, 1])] });
  await (await read.auto().load(more)).write.mode("append").save(root);
  expect((await guess(root)).rows).toEqual(["Owl,test", "Dog,test", "Cat,train"]);
});

test.each(["parquet", "delta"])(
  "%s takes no append whose classes have other numbers",
  async (format) => {
    const to = `${temporaryFolder()}/out`;
    async function append(names) {
      const frame = await read
        .format("parquet")
        .load(await folderOf({ a: [classes("label", names, [0])] }));
      await frame.write.format(format).mode("append").save(to);
    }
    await append(PETS);
    await append(["cat"]);
    await expect(append(["dog", "cat"])).rejects.toThrow(
      /another number for the class "dog"|numbers its classes differently/,
    );
    expect(await (await read.format(format).load(to)).count()).toBe(2);
  },
);

test("a clone without its large files says so", async () => {
  const root = temporaryFolder();
  fs.mkdirSync(`${root}/data`);
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 12345\n`;
  fs.writeFileSync(`${root}/data/train-00000-of-00001.parquet`, pointer);
  await expect(guess(root)).rejects.toThrow(/train-00000-of-00001.parquet.*Git LFS/);
});
