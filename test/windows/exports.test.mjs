import fs from "node:fs";
import { expect, test } from "vitest";
import { cliOutput, jsonLines } from "../support/cli.mjs";
import { filesIn, layOut } from "../support/files.mjs";
import { packedZip } from "../support/packed.mjs";
import {
  windowsCliOutput,
  windowsFolder,
  windowsPath,
  windowsRowPath,
} from "../support/windows.mjs";

const FILES = { "k=1/é.txt": "first", "k=2/猫 b.txt": "second" };
const decoded = (base64) => Buffer.from(base64, "base64").toString();

const exportTo = (from, to, ...flags) =>
  windowsCliOutput(["export", windowsPath(from), "--to", windowsPath(to), ...flags]);

async function rowsOf(table, ...flags) {
  return jsonLines(await windowsCliOutput(["rows", windowsPath(table), ...flags]));
}

const described = (rows) => rows.map(({ path, content, k }) => [path, decoded(content), k]).sort();
const expected = (source) => [
  [windowsRowPath(`${source}/k=1/é.txt`), "first", 1],
  [windowsRowPath(`${source}/k=2/猫 b.txt`), "second", 2],
];

test.each([
  ["one Parquet file", "t.parquet", "parquet", []],
  ["a partitioned Parquet folder", "résultat", "parquet", ["--partition-by", "k"]],
  ["a partitioned Delta table", "résultat 100%", "delta", ["--partition-by", "k"]],
])("%s is written, appended to and overwritten", async (_, name, format, partitions) => {
  const source = windowsFolder(FILES);
  const parent = windowsFolder();
  const table = `${parent}/${name}`;
  const save = (...flags) => exportTo(source, table, "--as", format, ...partitions, ...flags);
  const saved = async () => described(await rowsOf(table, "--format", format));

  await save();
  layOut({ "k=3/new.txt": "third" }, source);
  await save("--mode", "append", "--only-new");
  expect(await saved()).toEqual([
    ...expected(source),
    [windowsRowPath(`${source}/k=3/new.txt`), "third", 3],
  ]);

  fs.rmSync(`${source}/k=3`, { recursive: true });
  await save("--mode", "overwrite");
  expect(await saved()).toEqual(expected(source));
  expect(fs.readdirSync(parent)).toEqual([name]);
  // Under Wine this reader is Linux's.
  const readHere = jsonLines(await cliOutput(["rows", table, "--format", format]));
  expect(described(readHere)).toEqual(expected(source));
});

test("a partition value is escaped as Spark does on Windows", async () => {
  const source = windowsFolder(["k=a b%3A%3C%7C/f"]);
  const table = `${windowsFolder()}/t`;
  await exportTo(source, table, "--partition-by", "k");
  expect(filesIn(table)).toContainEqual(expect.stringMatching(/^k=a%20b%3A%3C%7C\/part-/));
  expect(await rowsOf(table, "--format", "parquet", "--select", "k")).toEqual([{ k: "a b:<|" }]);
});

test("a Hugging Face export has the folders as labels, and relative paths with slashes", async () => {
  const source = windowsFolder({ "chat/a.png": "miaou", "犬/b.png": "wan" });
  const dataset = `${windowsFolder()}/hub`;
  const flags = ["--as", "huggingface", "--recursive", "--label-from-folder", "--relative-paths"];
  await exportTo(source, dataset, ...flags);
  expect(await rowsOf(dataset, "--auto")).toMatchObject([
    { path: "chat/a.png", label: "chat" },
    { path: "犬/b.png", label: "犬" },
  ]);
});

test("the members of a zip are exported with their own bytes", async () => {
  const source = windowsFolder({ "x.zip": packedZip({ "d/é.txt": "first", "b.txt": "second" }) });
  const table = `${windowsFolder()}/t.parquet`;
  await exportTo(`${source}/x.zip`, table, "--archives");
  const rows = await rowsOf(table, "--format", "parquet");
  expect(rows.map(({ path, content }) => [path, decoded(content)])).toEqual([
    [windowsRowPath(`${source}/x.zip!/d/é.txt`), "first"],
    [windowsRowPath(`${source}/x.zip!/b.txt`), "second"],
  ]);
});
