import { BinaryFileError } from "../base/errors";
import { joinPath, nameOf, parentOf, sparkPath, toLocation, unescapeUri } from "../base/locations";
import type { Query } from "../base/query";
import { compareText } from "../base/textOrder";
import type { Zone } from "../base/time/zone";
import { refuseUnreadable } from "../formats/delta/readable";
import { readSnapshot, type DataFile, type Snapshot } from "../formats/delta/log";
import { addFolder, emptyEntries, type FileIndex } from "../table/fileIndex";
import { parseLiteral } from "../table/literals";
import { schemaFromJson } from "../table/schemaJson";
import { allRows, type ReadOptions, type Table } from "../table/table";
import { sameName, typeName, type Field, type Value } from "../table/types";
import type { ReadContext } from "./contents";
import { parquetTable, readFooters } from "./parquetTable";

function partitionValue(
  { path, partitionValues }: DataFile,
  { name, type }: Field,
  zone: Zone,
): Value {
  const text = Object.entries(partitionValues ?? {}).find(([key]) => sameName(key, name))?.[1];
  const value = text ? parseLiteral(text, type, zone) : null;
  if (value === undefined)
    throw new BinaryFileError(
      `The Delta log gives ${path} the value "${text}" for ${name}, which is not ${typeName(type)}.`,
    );
  return value;
}

/** Folder names mean nothing in Delta, so each file stands in a folder of its own, with the log's values. */
function indexFiles(
  table: string,
  files: DataFile[],
  partitionFields: Field[],
  zone: Zone,
): FileIndex {
  const entries = emptyEntries();
  for (const { path, size, modificationTime } of files) {
    const location = /^([a-z][\w+.-]*:)?\//i.test(path)
      ? toLocation(unescapeUri(path))
      : joinPath(table, unescapeUri(path));
    addFolder(entries, parentOf(location)!, nameOf(location), [size], [modificationTime]);
  }
  const partitions = partitionFields.map((field) => ({
    field,
    values: files.map((file) => partitionValue(file, field, zone)),
  }));
  return { entries, rows: allRows(files.length), partitions };
}

export async function snapshotTable(
  table: string,
  snapshot: Snapshot,
  context: ReadContext,
  signal?: AbortSignal,
): Promise<Table> {
  refuseUnreadable(table, snapshot);
  const fields = schemaFromJson(snapshot.metadata.schemaString);
  const partitionFields = snapshot.metadata.partitionColumns.map((name) =>
    fields.find((field) => sameName(field.name, name))!,
  );
  const files = snapshot.files.toSorted((a, b) => compareText(a.path, b.path));
  const index = indexFiles(table, files, partitionFields, context.options.sessionZone);
  return parquetTable(index, await readFooters(index, context, signal), fields, context);
}

export async function fromPath(
  { paths }: Query,
  context: ReadContext,
  { signal }: ReadOptions,
): Promise<Table> {
  if (paths.length !== 1) throw new BinaryFileError("A Delta table is read from one path.");
  const table = toLocation(paths[0]);
  const snapshot = await readSnapshot(context.storages, table, context.options.versionAsOf);
  if (snapshot) return snapshotTable(table, snapshot, context, signal);
  if (await (await context.storages(table)).stat(table)) {
    throw new BinaryFileError(
      `${table} is not a Delta table: it has no commit in _delta_log.`,
      "DELTA_MISSING_DELTA_TABLE",
    );
  }
  throw new BinaryFileError(`Path does not exist: ${sparkPath(table)}.`, "PATH_NOT_FOUND");
}
