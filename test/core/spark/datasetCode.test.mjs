// What Spark makes of this code is tested in test/interop. Here: how it reads, and when none is given.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { field } from "../../../src/core/table/types";
import { cli } from "../../support/cli.mjs";
import { folderOf } from "../../support/datasets.mjs";
import { writeParquet } from "../../support/parquet.mjs";
import { withRootAs } from "../../support/files.mjs";

const LANGUAGES = ["python", "scala", "java", "r"];

async function codeFor(root, reader, language = "python") {
  const code = await (await reader.load(root)).code(language);
  return withRootAs("ROOT", root, code);
}

function codeForLabels(name, content, language) {
  const root = folderOf("{a,b}.jpg", { [name]: content });
  return codeFor(root, read.labels(`${root}/${name}`), language);
}

test("a layout and a label file, in Python", async () => {
  const root = folderOf("{cat/007,dog/8}.jpg", { "l.csv": "id,age\n007,3\n8,4\n" });
  expect(await codeFor(root, read.layout("{label}").labels(`${root}/l.csv`)))
    .toMatchInlineSnapshot(`
    "from pyspark.sql import functions as F

    # The path below the input
    below = F.regexp_replace(F.col("path"), "^file:ROOT/", "")

    # One row of labels for each file
    labels = (
        spark.read.format("csv")
        .option("header", "true")
        .option("escape", "\\"")
        .schema("id string, age long")
        .load("ROOT/l.csv")
        .groupBy(F.col("id").alias("_key"))
        .agg(F.first(F.col("age")).alias("age"))
    )

    # Each file as its labels name it
    key = F.regexp_replace(F.substring_index(F.col("path"), "/", -1), "(?<=[^/])\\\\.[^./]*$", "")

    df = (
        spark.read.format("binaryFile")
        .option("recursiveFileLookup", "true")
        .load("ROOT")
        .where(~F.col("path").isin("file:ROOT/l.csv"))
        .withColumn("label", F.nullif(F.regexp_extract(below, "^([^/]*)/", 1), F.lit("")))
        .join(labels, key == F.col("_key"), "left")
        .drop("_key")
    )
    "
  `);
});

test("a mirrored sidecar, in R", async () => {
  const root = folderOf("images/{a,b}.jpg", "labels/a.txt");
  expect(await codeFor(root, read.option("recursiveFileLookup", true).sidecar("txt"), "r"))
    .toMatchInlineSnapshot(`
    "# The text of each sidecar
    sidecars <- read.df("ROOT/labels", source = "binaryFile", pathGlobFilter = "*.txt", recursiveFileLookup = "true")
    sidecars <- select(sidecars, column("path"), alias(cast(column("content"), "string"), "text"))

    mirrored <- sidecars
    mirrored <- groupBy(mirrored, alias(regexp_replace(column("path"), "(?<=[^/])\\\\.[^./]*$", ""), "_key"))
    mirrored <- agg(mirrored, alias(max_by(column("text"), column("path")), "txt"))

    # Where a file's sidecar would be in the labels tree, without the extension
    wanted <- regexp_replace(regexp_replace(column("path"), "(?s)^(.*)/images/", "$1/labels/"), "(?<=[^/])\\\\.[^./]*$", "")

    df <- read.df("ROOT", source = "binaryFile", recursiveFileLookup = "true")
    df <- where(df, !(rlike(column("path"), "(?iu)[^/]\\\\.txt\\\\z")))
    df <- join(df, mirrored, wanted == column("_key"), "left")
    df <- drop(df, "_key")
    "
  `);
});

test("the code is about the table as it was loaded", async () => {
  const root = folderOf("a.jpg", { "l.csv": "file,n\na.jpg,1\n" });
  const df = await read.labels(`${root}/l.csv`).load(root);
  fs.writeFileSync(`${root}/l.csv`, "file,other\na.jpg,x\n");
  expect(await df.code("python")).toContain('.schema("file string, n long")');
});

test.each(LANGUAGES)("a column's name stays inside the texts of %s", async (language) => {
  const name = 'x"); BOOM() #\n` BOOM \\';
  const lines = ["a", "a", "b"].map((id, i) => JSON.stringify({ file: `${id}.jpg`, [name]: i }));
  const code = await codeForLabels("l.jsonl", lines.join("\n"), language);
  expect(code).toContain('file string, `x\\"); BOOM() #\\n`` BOOM \\\\` long');
  expect(code.replace(/"(?:[^"\\\n]|\\.)*"/g, "")).not.toMatch(/BOOM|"/);
});

describe("no code is given that would differ", () => {
  test.each([
    ["l.csv", "sep=;\nfile;n\na.jpg;1\n", "a sep= line"],
    ["l.csv", "My labels\n\nfile,n\na.jpg,1\nb.jpg,2\n", "a title or comment"],
    ["l.csv", 'file,n\na.jpg," x "\n', "spaces at the ends of a quoted cell"],
    ["l.csv", "file,n\na.jpg,1\x1A", "a Ctrl-Z"],
    ["l.csv", 'file,n\na.jpg,"x\ny"\rb.jpg,2\n', "a lone CR"],
    ["_l.csv", "file,n\na.jpg,1\n", "starts with _"],
    ["l.jsonl", '{"file":"a.jpg","n":[1]}\n{"file":"b.jpg","n":"x"}', "its column n"],
    ["l.jsonl", Buffer.from('\uFEFF{"file":"a.jpg","n":1}', "utf16le"), "UTF-16LE"],
  ])("%s with %j", async (name, content, cause) => {
    await expect(codeForLabels(name, content)).rejects.toThrow(
      new RegExp(`^Spark would not read .*/${name} as it is read here, because .*${cause}`),
    );
  });

  test("but Windows line endings are no obstacle", async () => {
    expect(await codeForLabels("l.csv", 'file,n\r\na.jpg,"x\ny"\r\n')).toContain("multiLine");
  });

  test("lists of maps", async () => {
    const root = folderOf("a.jpg");
    const map = { kind: "map", key: { kind: "string" }, value: { kind: "long" } };
    const columns = [
      ["a.jpg", "a.jpg"],
      [[["x", 1]], [["x", 2]]],
    ];
    await writeParquet(`${root}/l.parquet`, [field("file", "string"), field("m", map)], [columns]);
    await expect(codeFor(root, read.labels(`${root}/l.parquet`))).rejects.toThrow(
      /maps of the column m/,
    );
  });

  test("keys that no one rule of Spark's would join as they are joined here", async () => {
    const root = folderOf("{x/a,y/b,z/b}.jpg", {
      "l.csv": "file,n\nold/a.jpg,1\ny/b.jpg,2\n",
      "m.csv": "file,n\nb.jpg,3\n",
    });
    const reader = read.layout("{folder}").labels(`${root}/l.csv`, `${root}/m.csv`);
    await expect(codeFor(root, reader)).rejects.toThrow(/in a way that Spark cannot repeat/);
  });

  test("a sidecar that is no text", async () => {
    const root = folderOf("a.jpg", { "a.txt": "\x01\x02" });
    await expect(codeFor(root, read.sidecar("txt"))).rejects.toThrow(/a\.txt .* no text/);
  });

  test("more empty sidecars than code can name, unless every file has a sidecar", async () => {
    const pairs = Array.from({ length: 1001 }, (_, i) => ({ [`${i}.jpg`]: "x", [`${i}.txt`]: "" }));
    const root = folderOf(...pairs);
    expect(await codeFor(root, read.sidecar("txt"))).toContain(
      'F.coalesce(F.col("txt"), F.lit(""))',
    );
    fs.rmSync(`${root}/0.txt`);
    fs.writeFileSync(`${root}/more.jpg`, "x");
    fs.writeFileSync(`${root}/more.txt`, "");
    await expect(codeFor(root, read.sidecar("txt"))).rejects.toThrow(/one of 1,001 empty files/);
  });
});

describe("for a path that only a cluster can list", () => {
  const code = (...flags) => cli(["code", "hdfs://namenode/scans", ...flags]);

  test("layouts and sidecars get code that says what it assumes", async () => {
    const { out } = await code("--layout", "{label}", "--sidecar", "txt");
    expect(out).toMatch(/^# .*partition columns off\.\n# .*an empty sidecar is null\.\n/);
    expect(out).toContain('.withColumn("label"');
    expect(out).toContain('.load("hdfs://namenode/{scans,scans.[tT][xX][tT]}")');
  });

  test("a label file needs the cluster", async () => {
    expect(await code("--labels", "hdfs://namenode/l.csv")).toMatchObject({
      status: 1,
      err: expect.stringContaining("Add --remote"),
    });
  });
});

test("code for a Hugging Face export reads past its card", async () => {
  const to = `${folderOf("a.jpg")}/out`;
  await (await read.load(folderOf("a.jpg"))).write.format("huggingface").save(to);
  expect(await codeFor(to, read.format("parquet"))).toContain('"pathGlobFilter", "*.parquet"');
});
