// A table with a log shows only the files that its log names, so plain Parquet must not change it.
import { BinaryFileError } from "../../base/errors";
import { ancestorsOf, joinPath, nameOf } from "../../base/locations";
import type { Storages } from "../../storage/port/storage";

const LOGS = [
  { name: "_delta_log", what: "a Delta table", advice: "Export as Delta instead." },
  {
    name: "_spark_metadata",
    what: "the output of a streaming job, of which Spark reads only what the job wrote",
    advice: "Export to another folder.",
  },
];

/** The folders of which `path` could be the whole, a partition or a file. */
function possibleTables(path: string, isFolder: boolean): string[] {
  const folders = isFolder ? [path, ...ancestorsOf(path)] : ancestorsOf(path);
  const top = folders.findIndex((folder) => !nameOf(folder).includes("="));
  return folders.slice(0, top + 1);
}

/** `cannot` starts the message. */
export async function refuseLoggedTable(
  storages: Storages,
  path: string,
  isFolder: boolean,
  cannot: string,
): Promise<void> {
  const storage = await storages(path);
  for (const table of possibleTables(path, isFolder)) {
    for (const { name, what, advice } of LOGS) {
      // The right to write somewhere need not include the right to look above it.
      const log = await storage.stat(joinPath(table, name)).catch(() => undefined);
      if (!log) continue;
      const subject = table === path ? "it is" : `it is part of ${table}, which is`;
      throw new BinaryFileError(`${cannot} with plain Parquet: ${subject} ${what}. ${advice}`);
    }
  }
}
