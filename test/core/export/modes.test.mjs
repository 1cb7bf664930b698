import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { cli } from "../../support/cli.mjs";
import { filesIn, layOut, temporaryFolder, text } from "../../support/files.mjs";
import { need, WINDOWS } from "../../support/system.mjs";

const rowsIn = async (path, format = "parquet") =>
  (await (await read.format(format).load(path)).collect()).sort((a, b) =>
    a.path < b.path ? -1 : 1,
  );

describe.each([
  ["parquet", "t.parquet"],
  ["parquet", "t"],
  ["delta", "t"],
])("%s at %s", (format, name) => {
  const save = async (source, path, mode, onlyNew = false) =>
    (await read.load(source)).write.format(format).mode(mode).option("onlyNew", onlyNew).save(path);
  const contents = async (path) =>
    (await rowsIn(path, format))
      .map(({ content }) => text(content))
      .sort()
      .join("");

  test("has the four save modes", async () => {
    const path = `${temporaryFolder()}/${name}`;
    await save(layOut(["a"]), path, "error");
    await expect(save(layOut(["b"]), path, "error")).rejects.toThrow("PATH_ALREADY_EXISTS");
    expect(await save(layOut(["c"]), path, "ignore")).toMatchObject({ ignored: true });
    await save(layOut(["d"]), path, "append");
    expect(await contents(path)).toBe("ad");
    await save(layOut(["e"]), path, "overwrite");
    expect(await contents(path)).toBe("e");
  });

  test("adds only the files that are new or have changed", async () => {
    const [source, path] = [layOut(["a", "b"]), `${temporaryFolder()}/${name}`];
    await save(source, path, "append", true);
    expect(await save(source, path, "append", true)).toMatchObject({
      alreadyThere: 2,
      written: { rows: 0 },
    });
    layOut(["c", { path: "b", text: "B", time: "2021-01-01T00:00:00Z" }], source);
    expect(await save(source, path, "append", true)).toMatchObject({
      alreadyThere: 1,
      written: { rows: 2 },
    });
    expect(await contents(path)).toBe("Babc");
  });

  test("keeps the schema of a table without rows", async () => {
    const path = `${temporaryFolder()}/${name}`;
    await (await read.load(layOut(["k=1/a"]))).limit(0).write.format(format).save(path);
    const back = await read.format(format).load(path);
    expect([await back.count(), back.columns]).toEqual([
      0,
      ["path", "modificationTime", "length", "content", "k"],
    ]);
  });
});

test.each(["none", "snappy", "gzip"])(
  "a job for several threads, with a file too large to hold, comes back whole (%s)",
  async (compression) => {
    const files = Array.from({ length: 7000 }, (_, i) => [
      `k=${i % 7}/${i}`,
      randomBytes(1 + (i % 900)),
    ]);
    const source = layOut(
      Object.fromEntries([...files, ["k=3/large", Buffer.alloc(20e6, "large file ")]]),
    );
    const path = `${temporaryFolder()}/t`;
    const df = await read.load(source);
    await df.write.option("compression", compression).save(path);
    const flat = (rows) =>
      rows.map(({ content, ...rest }) =>
        JSON.stringify([rest, Buffer.from(content).toString("base64")]),
      );
    const [back, original] = [flat(await rowsIn(path)), flat(await df.collect())];
    expect([back.length, back.findIndex((row, i) => row !== original[i])]).toEqual([7001, -1]);
    expect(filesIn(path)).toContain("_SUCCESS");
  },
);

test("partition folders are escaped as Spark does, and read back", async () => {
  const df = await read.load(
    layOut(["k=a%2Fb%3Dc/1", "k=__HIVE_DEFAULT_PARTITION__/2", "k=é 50%25/3"]),
  );
  const path = `${temporaryFolder()}/t.parquet`;
  await df.write.partitionBy("k").save(path);
  expect(fs.readdirSync(path).sort()).toEqual([
    "_SUCCESS",
    "k=__HIVE_DEFAULT_PARTITION__",
    "k=a%2Fb%3Dc",
    WINDOWS ? "k=é%2050%25" : "k=é 50%25",
  ]);
  expect(await rowsIn(path)).toEqual(await df.collect());
});

test("overwrite refuses a source, and anything that is no earlier export", async () => {
  const root = layOut(["data/photos/a", "notes/plan.txt", "fake.parquet"]);
  const writer = (await read.load(`${root}/data/photos`)).write.mode("overwrite");
  const before = filesIn(root);
  for (const name of ["data", "data/photos", "data/photos/a"])
    await expect(writer.save(`${root}/${name}`)).rejects.toThrow(/which this export reads/);
  await expect(writer.save(`${root}/notes`)).rejects.toThrow(
    /plan.txt, which is no part of an earlier export/,
  );
  await expect(writer.save(`${root}/fake.parquet`)).rejects.toThrow(/not a Parquet file/);
  await expect(writer.format("delta").save(`${root}/notes`)).rejects.toThrow(/plan.txt/);
  expect(filesIn(root)).toEqual(before);
});

test("overwrite refuses a source that is named through a link", async (context) => {
  need(context, "links");
  const root = layOut(["data/photos/a", { path: "alias", link: "data" }]);
  const writer = (await read.load(`${root}/data/photos`)).write.mode("overwrite");
  const before = filesIn(root);
  for (const name of ["alias", "alias/photos"])
    await expect(writer.save(`${root}/${name}`)).rejects.toThrow(/which this export reads/);
  expect(filesIn(root)).toEqual(before);
});

test("a Hugging Face export has a struct of bytes and name, and the folders as labels", async () => {
  const df = await read
    .option("recursiveFileLookup", true)
    .load(layOut(["dog/a.jpg", "cat/b.png"]));
  const path = `${temporaryFolder()}/t`;
  await df.write.format("huggingface").option("labelFromFolder", true).save(path);
  expect(
    (await rowsIn(path)).map(({ image, label }) => [text(image.bytes), image.path, label]),
  ).toEqual([
    ["b.png", "b.png", 0],
    ["a.jpg", "a.jpg", 1],
  ]);
  await expect(
    (await read.load(layOut(["a.jpg", "notes.txt"]))).write.format("huggingface").save(`${path}2`),
  ).rejects.toThrow(/notes.txt is not an image/);
});

test("an append does not take in its own table", async () => {
  const source = layOut(["a"]);
  const append = async (glob) =>
    (await read.options({ recursiveFileLookup: true, pathGlobFilter: glob }).load(source)).write
      .format("delta")
      .mode("append")
      .save(`${source}/t`);
  await append("*");
  await expect(append("*")).rejects.toThrow(/t\/part-.*which this export reads/);
  expect(await append("a")).toMatchObject({ written: { rows: 1 } });
});

test.each([
  "partitionOverwriteMode=dynamic",
  "spark.sql.sources.partitionOverwriteMode=DYNAMIC",
  "replaceWhere=k=1",
])("an overwrite with %s is refused, not widened", async (option) => {
  const { err } = await cli([
    "export",
    layOut(["k=1/a"]),
    "--to",
    `${temporaryFolder()}/t`,
    "--mode",
    "overwrite",
    "--option",
    option,
  ]);
  expect(err).toContain("an overwrite replaces the whole destination");
});
