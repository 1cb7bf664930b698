// What other tools keep beside a table's files.
import fs from "node:fs";
import { expect, test } from "vitest";
import { cli, cliOutput } from "../../support/cli.mjs";
import { filesIn, layOut, temporaryFolder } from "../../support/files.mjs";

const source = layOut(["label=cat/a"]);
const exportTo = (path, ...flags) => cli(["export", source, "--to", path, ...flags]);

test.each(["append", "overwrite", "error"])("%s leaves no stale Hadoop checksum", async (mode) => {
  const folder = layOut([".t.parquet.crc", ".other.parquet.crc"]);
  if (mode !== "error") await exportTo(`${folder}/t.parquet`);
  fs.writeFileSync(`${folder}/.t.parquet.crc`, "crc");
  await exportTo(`${folder}/t.parquet`, "--mode", mode);
  expect(filesIn(folder).sort()).toEqual([".other.parquet.crc", "t.parquet"]);
});

test.each([
  ["_spark_metadata", "streaming job"],
  ["_delta_log", "a Delta table"],
])("a table with %s is not changed, in whole or in part", async (log, words) => {
  const table = `${temporaryFolder()}/t`;
  await exportTo(table, "--partition-by", "label");
  const part = filesIn(table).find((name) => name.endsWith(".parquet"));
  fs.mkdirSync(`${table}/${log}`);
  fs.writeFileSync(`${table}/${log}/0`, "v1");
  const before = filesIn(table);
  for (const path of [table, `${table}/label=cat`, `${table}/${part}`]) {
    for (const mode of ["append", "overwrite"]) {
      const { status, err } = await exportTo(path, "--mode", mode);
      expect([status, err]).toEqual([1, expect.stringContaining(words)]);
    }
  }
  expect(filesIn(table)).toEqual(before);
});

test("an append says that a summary file no longer lists every row", async () => {
  const table = `${temporaryFolder()}/t`;
  await exportTo(table);
  expect((await exportTo(table, "--mode", "append")).err).not.toContain("_metadata");
  fs.writeFileSync(`${table}/_metadata`, "PAR1");
  expect((await exportTo(table, "--mode", "append")).err).toContain(`${table}/_metadata lists`);
  expect(await cliOutput(["count", table, "--format", "parquet"])).toBe("3\n");
});
