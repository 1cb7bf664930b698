import { BinaryFileError } from "../base/errors";
import { nameOf, parentOf, sparkPath, toLocation } from "../base/locations";
import type { Query } from "../base/query";
import { compareText } from "../base/textOrder";
import { mapLimited } from "../base/threads/ordered";
import type { Zone } from "../base/time/zone";
import { damagedLog } from "../formats/delta/actions";
import { readDeletedRows } from "../formats/delta/deletionVectors";
import { versionAt } from "../formats/delta/history";
import { locate, replayLog, type DataFile, type Snapshot } from "../formats/delta/log";
import { listLog, type LogFiles } from "../formats/delta/logFiles";
import { refuseUnreadable } from "../formats/delta/readable";
import {
  mappingMode,
  physicalName,
  refuseUnmapped,
  storedColumn,
  withoutMapping,
  type MappingMode,
} from "../formats/delta/storedColumns";
import { diskSpelling } from "../storage/local/spelling";
import { addFolder, emptyEntries, type FileIndex } from "../table/fileIndex";
import { parseLiteral } from "../table/literals";
import { schemaFromJson } from "../table/schemaJson";
import { allRows, type ReadOptions, type Table } from "../table/table";
import { sameName, typeName, type Field, type Value } from "../table/types";
import type { ReadContext } from "./contents";
import { parquetTable } from "./parquetTable";
import { readFooters, skipNote, type Footers } from "./parquetFailures";
import type { NotedTable } from "./sourceModule";

function fieldsOf({ metadata, metadataPath }: Snapshot): Field[] {
  let fields: Field[] = [];
  try {
    fields = schemaFromJson(metadata.schemaString);
  } catch (error) {
    if (error instanceof BinaryFileError)
      throw new BinaryFileError(`Cannot use the schema in ${metadataPath}. ${error.reason}`);
  }
  if (fields.length && fields.every(({ name }) => typeof name === "string")) return fields;
  throw damagedLog(metadataPath, "it has no valid schema");
}

function partitionFieldsOf({ metadata, metadataPath }: Snapshot, fields: Field[]): Field[] {
  return metadata.partitionColumns.map((name) => {
    const found = fields.find((field) => sameName(field.name, name));
    if (!found) throw damagedLog(metadataPath, `its schema lacks the partition column ${name}`);
    return found;
  });
}

function partitionValue(file: DataFile, field: Field, mode: MappingMode, zone: Zone): Value {
  const { name, type } = field;
  const stored = physicalName(field, mode);
  const text = Object.entries(file.partitionValues ?? {}).find(([key]) =>
    sameName(key, stored),
  )?.[1];
  if (!text) return null;
  const value = type.kind === "binary" ? Buffer.from(text) : parseLiteral(text, type, zone);
  if (value === undefined)
    throw new BinaryFileError(
      `The Delta log gives ${file.path} the value "${text}" for ${name}, which is not ${typeName(type)}.`,
    );
  return value;
}

/** Folder names mean nothing in Delta, so each file stands in a folder of its own. */
function indexFiles(table: string, files: DataFile[]): FileIndex {
  const entries = emptyEntries();
  for (const { path, size, modificationTime } of files) {
    const location = locate(table, path);
    addFolder(entries, parentOf(location)!, nameOf(location), [size], [modificationTime ?? 0]);
  }
  return { entries, rows: allRows(files.length), partitions: [] };
}

async function openSnapshot(
  table: string,
  snapshot: Snapshot,
  context: ReadContext,
  signal?: AbortSignal,
): Promise<{ table: Table; skipped: Footers["skipped"] }> {
  refuseUnreadable(table, snapshot);
  const fields = fieldsOf(snapshot);
  const mode = mappingMode(snapshot);
  refuseUnmapped(fields, mode, snapshot.metadataPath);
  const added = snapshot.files.toSorted((a, b) => compareText(a.path, b.path));
  const partitions = partitionFieldsOf(snapshot, fields).map((field) => ({
    field: withoutMapping([field])[0],
    values: added.map((file) => partitionValue(file, field, mode, context.options.sessionZone)),
  }));
  const listed = { ...indexFiles(table, added), partitions };
  const { index, files, skipped } = await readFooters(listed, context, signal);
  const deleted = await mapLimited(files, 16, async ({ path, groupRows }, row) => {
    signal?.throwIfAborted();
    const vector = added[index.rows[row]].deletionVector;
    const rowCount = groupRows.reduce((sum, rows) => sum + rows, 0);
    return vector
      ? readDeletedRows(context.storages, table, vector, { path, rowCount })
      : undefined;
  });
  const rows = parquetTable(index, files, withoutMapping(fields), context, {
    deleted,
    stored: (file, column) => storedColumn(fields, mode, file, column),
  });
  return { table: rows, skipped };
}

/** Every row of the snapshot: no file is passed over, whatever the options. */
export async function snapshotTable(
  table: string,
  snapshot: Snapshot,
  context: ReadContext,
  signal?: AbortSignal,
): Promise<Table> {
  const options = { ...context.options, ignoreCorruptFiles: false, ignoreMissingFiles: false };
  return (await openSnapshot(table, snapshot, { ...context, options }, signal)).table;
}

async function wantedVersion(log: LogFiles, { options, storages }: ReadContext): Promise<number> {
  const { versionAsOf, timestampAsOf, sessionZone } = options;
  if (timestampAsOf === undefined) return versionAsOf ?? log.newest;
  if (versionAsOf === undefined) return versionAt(storages, log, timestampAsOf, sessionZone);
  throw new BinaryFileError(
    "Give either timestampAsOf or versionAsOf, not both.",
    "DELTA_ONEOF_IN_TIMETRAVEL",
  );
}

async function noTable(table: string, { storages }: ReadContext): Promise<BinaryFileError> {
  if (!(await (await storages(table)).stat(table)))
    return new BinaryFileError(`Path does not exist: ${sparkPath(table)}.`, "PATH_NOT_FOUND");
  return new BinaryFileError(
    `${table} is not a Delta table: it has no commit in _delta_log.`,
    "DELTA_MISSING_DELTA_TABLE",
  );
}

export async function fromPath(
  { paths }: Query,
  context: ReadContext,
  { signal }: ReadOptions,
): Promise<NotedTable> {
  if (paths.length !== 1) throw new BinaryFileError("A Delta table is read from one path.");
  const path = diskSpelling(toLocation(paths[0]));
  const log = await listLog(context.storages, path);
  if (log.newest < 0) throw await noTable(path, context);
  const snapshot = await replayLog(context.storages, log, await wantedVersion(log, context));
  const { table, skipped } = await openSnapshot(path, snapshot, context, signal);
  return { table, notes: [...skipped.values()].map(({ path, why }) => skipNote(path, why)) };
}
