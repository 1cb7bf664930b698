// Delta tables whose logs are written by hand.
import fs from "node:fs";
import { read } from "../../src/core/library";
import { schemaToJson } from "../../src/core/table/schemaJson";
import { field } from "../../src/core/table/types";
import { temporaryFolder } from "./files.mjs";
import { writeParquet } from "./parquet.mjs";

export const ID = [field("id", "integer")];

export const digits = (version) => String(version).padStart(20, "0");

export function writeLog(table, name, actions) {
  const path = `${table}/_delta_log/${typeof name === "number" ? `${digits(name)}.json` : name}`;
  fs.writeFileSync(path, actions.map((action) => `${JSON.stringify(action)}\n`).join(""));
  return path;
}

export function definition(fields = ID, metaData = {}, readerFeatures = []) {
  return [
    { protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures } },
    {
      metaData: { id: "t", schemaString: schemaToJson(fields), partitionColumns: [], ...metaData },
    },
  ];
}

export const add = (path, more) => ({
  add: { path, partitionValues: {}, size: 1, modificationTime: 0, ...more },
});

/** `files` gives each file's row groups, and `commits` each commit's actions. */
export async function deltaTable(files, commits, fields = ID) {
  const table = `${temporaryFolder()}/t`;
  fs.mkdirSync(`${table}/_delta_log`, { recursive: true });
  for (const [name, groups] of Object.entries(files))
    await writeParquet(`${table}/${name}`, fields, groups);
  commits.forEach((actions, version) => writeLog(table, version, actions));
  return table;
}

export const loadDelta = (table, options = {}) => read.format("delta").options(options).load(table);

export const idsOf = async (table, options) =>
  (await (await loadDelta(table, options)).collect()).map(({ id }) => id);
