import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { read } from "../../../src/core/library";
import { readFooter } from "../../../src/core/formats/parquet/reader";
import { createStorages } from "../../../src/core/storage/storages";
import { field } from "../../../src/core/table/types";
import { cli } from "../../support/cli.mjs";
import { add, definition, deltaTable, ID, idsOf } from "../../support/handmadeDelta.mjs";
import { rowPath, temporaryFolder } from "../../support/files.mjs";
import { writeParquet } from "../../support/parquet.mjs";
import { openSession } from "../../support/session.mjs";

const load = (path, options = {}) => read.format("parquet").options(options).load(path);
const ids = async (df) => (await df.collect()).map(({ id }) => id);
const IGNORING = { ignoreCorruptFiles: true };

function watchWarnings() {
  const spy = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.splice(0).map(([text]) => text);
}

describe("part of a Delta table", () => {
  async function tableWithFolder() {
    const table = await deltaTable({}, [definition()]);
    fs.mkdirSync(`${table}/k=1`);
    await writeParquet(`${table}/k=1/a.parquet`, ID, [[[1]]]);
    return table;
  }

  test.each(["k=1", "k=1/a.parquet", "k*/*.parquet", ".."])("%s gets a warning", async (part) => {
    const warnings = watchWarnings();
    const table = await tableWithFolder();
    expect(await ids(await load(`${table}/${part}`, { recursiveFileLookup: true }))).toEqual([1]);
    expect(warnings()).toEqual([expect.stringContaining(`Delta table ${table},`)]);
  });

  test("a file beside the table gets none", async () => {
    const warnings = watchWarnings();
    const table = await tableWithFolder();
    await writeParquet(`${table}/../b.parquet`, ID, [[[2]]]);
    const df = await load(`${table}/..`, { recursiveFileLookup: true, pathGlobFilter: "b.*" });
    expect([await ids(df), warnings()]).toEqual([[2], []]);
  });

  test("the command and the panel warn too", async () => {
    const table = await tableWithFolder();
    const { err } = await cli(["count", `${table}/k=1`, "--format", "parquet"]);
    const session = await openSession(`${table}/k=1`);
    for (const text of [err, JSON.stringify(session.status())])
      expect(text).toContain(`Delta table ${table},`);
  });
});

describe("files that cannot be read", () => {
  const FIELDS = [...ID, field("k", "integer")];

  /** The second of three row groups has a damaged `id`. */
  async function withDamagedPage() {
    const folder = temporaryFolder();
    const groups = [1, 3, 5].map((id) => [
      [id, id + 1],
      [0, 1],
    ]);
    const path = await writeParquet(`${folder}/a.parquet`, FIELDS, groups);
    const { metadata } = await readFooter(createStorages({}), path);
    const start = Number(metadata.row_groups[1].columns[0].meta_data.data_page_offset);
    fs.writeFileSync(path, fs.readFileSync(path).fill(255, start, start + 12));
    return folder;
  }

  test("one without a footer is left out only on request, and explained", async () => {
    const warnings = watchWarnings();
    const folder = temporaryFolder();
    fs.writeFileSync(`${folder}/a.parquet`, "not a table");
    await expect(load(folder, IGNORING)).rejects.toThrow(/no Parquet file .*a\.parquet/);
    await writeParquet(`${folder}/b.parquet`, ID, [[[1]]]);
    await expect(load(folder, { ignoreMissingFiles: true })).rejects.toThrow(/a\.parquet/);
    warnings();
    const df = await load(folder, IGNORING);
    expect([await ids(df), warnings()]).toEqual([[1], [expect.stringContaining("a.parquet")]]);
    expect(df.explain()).toEqual([
      { path: `${rowPath(folder)}/a.parquet`, reason: "unreadable", cause: expect.any(String) },
    ]);
    const flags = ["--format", "parquet", "--option", "ignoreCorruptFiles=true"];
    const { out, err } = await cli(["count", folder, ...flags]);
    expect([out, err.match(/Skipped .*a\.parquet/g).length]).toEqual(["1\n", 1]);
  });

  test("a damaged page costs its row group, which never passes for nulls", async () => {
    const warnings = watchWarnings();
    const folder = await withDamagedPage();
    await expect(ids(await load(folder))).rejects.toThrow(/a\.parquet/);
    const df = await load(folder, IGNORING);
    const told = [expect.stringMatching(/a\.parquet: rows 3 to 4 were left out/)];
    expect([await ids(df), warnings()]).toEqual([[1, 2, 5, 6], told]);
    expect([await df.where("id in [null]").count(), warnings()]).toEqual([0, told]);
  });

  test.each([[[]], [["k"]]])("an export by %j lists what it left out", async (partitionBy) => {
    const df = await load(await withDamagedPage(), IGNORING);
    const to = `${temporaryFolder()}/t`;
    const { written, skipped } = await df.write
      .format("delta")
      .partitionBy(...partitionBy)
      .save(to);
    expect([written.rows, skipped.length]).toEqual([4, 1]);
    expect((await idsOf(to)).sort()).toEqual([1, 2, 5, 6]);
  });

  test("a sound file of another type is no corrupt one", async () => {
    const folder = temporaryFolder();
    await writeParquet(`${folder}/a.parquet`, ID, [[[1]]]);
    await writeParquet(`${folder}/b.parquet`, [field("id", "string")], [[["x"]]]);
    await expect(ids(await load(folder, IGNORING))).rejects.toThrow(/id is string in/);
  });

  test("a Delta table's missing file needs ignoreMissingFiles", async () => {
    const warnings = watchWarnings();
    const table = await deltaTable({ b: [[[1]]] }, [[...definition(), add("a"), add("b")]]);
    await expect(idsOf(table, IGNORING)).rejects.toThrow(`${table}/a`);
    expect(await idsOf(table, { ignoreMissingFiles: true })).toEqual([1]);
    expect(warnings()).toEqual([`Skipped ${rowPath(table)}/a: it no longer exists.`]);
  });
});

test("a folder whose files lie deeper says how to read them", async () => {
  const folder = temporaryFolder();
  fs.mkdirSync(`${folder}/data`);
  await writeParquet(`${folder}/data/a.parquet`, ID, [[[1]]]);
  await expect(load(folder)).rejects.toThrow("subfolders are read with --auto");
});
