// A Delta table: part files are put in place, and then one commit makes them count.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { BinaryFileError } from "../../base/errors";
import { escapeUri, isS3, joinPath } from "../../base/locations";
import { formatCommit, refuseInvalidColumns, type Commit } from "../../formats/delta/commit";
import { refuseUnwritable } from "../../formats/delta/writable";
import { commitPath, readSnapshot, type Snapshot } from "../../formats/delta/log";
import { snapshotTable } from "../../sources/deltaTable";
import { findAdded } from "../../table/added";
import { isLazy } from "../../table/lazy";
import { formatLiteral } from "../../table/literals";
import { schemaFromJson } from "../../table/schemaJson";
import type { Column } from "../../table/table";
import { sameName, type Field } from "../../table/types";
import type { Destination, ExportRequest, NamedPart } from "../common/destination";
import { alreadyExists, inspectDestination, refuseToReplaceSources } from "../common/existing";
import { keepNewRows } from "../common/onlyNew";
import {
  conformTo,
  describePartitioning,
  samePartitioning,
  schemaDifferences,
} from "../common/sameSchema";
import {
  partFileName,
  partitionFolders,
  resolvePartitionBy,
  sparkLayout,
} from "../common/sparkFiles";

const MOST_ATTEMPTS = 200;
/** Tells the files of a first commit that is under way, or was killed, from a plain Parquet table. */
const OWN_MARK = ".delta";

interface Definition {
  columns: Column[];
  partitionNames: string[];
  /** Whether the commit must state it. */
  changed: boolean;
}

function neverNull({ loaded: { table } }: ExportRequest, column: Column): boolean {
  if (findAdded(table, column) || isLazy(table, column)) return false;
  const partition = table.files.partitions.find(({ field }) => field.name === column.source[0]);
  const { entries, rows } = table.files;
  return (
    table.rowPerFile &&
    (!partition || rows.every((entry) => partition.values[entries.folderOf[entry]] !== null))
  );
}

/** Checks the export against the table as it now is, and settles the columns to write. */
function defineTable(
  request: ExportRequest,
  snapshot: Snapshot | undefined,
  wantedPartitions: string[] | undefined,
): Definition {
  const { columns, target } = request;
  const { path, mode } = target;
  if (!snapshot) return { columns, partitionNames: wantedPartitions ?? [], changed: true };
  if (mode === "error" || mode === "ignore") throw alreadyExists(path);
  refuseUnwritable(path, snapshot, mode === "overwrite");
  const fields = schemaFromJson(snapshot.metadata.schemaString);
  const current = snapshot.metadata.partitionColumns;
  if (mode === "overwrite" && target.overwriteSchema)
    return { columns, partitionNames: wantedPartitions ?? [], changed: true };
  const differences = schemaDifferences(columns, fields);
  if (wantedPartitions && !samePartitioning(wantedPartitions, current))
    differences.push(`it is ${describePartitioning(current)}`);
  const conformed = differences.length ? [] : conformTo(fields, columns);
  const required = (field: Field): boolean =>
    !field.nullable || (field.type.kind === "struct" && field.type.fields.some(required));
  conformed.forEach((column, i) => {
    if (required(fields[i]) && !neverNull(request, column))
      differences.push(`its column ${column.name} is NOT NULL, and the export may hold nulls`);
  });
  if (!differences.length) return { columns: conformed, partitionNames: current, changed: false };
  const hint =
    mode === "overwrite"
      ? " To replace its schema too, set overwriteSchema (--overwrite-schema)."
      : "";
  throw new BinaryFileError(
    `The Delta table ${path} has a different schema: ${differences.join("; ")}.${hint}`,
    "DELTA_METADATA_MISMATCH",
  );
}

/** Whether something is there already. Throws if it is not a Delta table and would be written to. */
async function refuseOtherContents(
  { loaded, target, signal }: ExportRequest,
  snapshot: Snapshot | undefined,
): Promise<boolean> {
  if (snapshot && target.mode !== "overwrite") return true;
  const existing = await inspectDestination(loaded.storages, target.path, signal);
  if (existing && target.mode === "overwrite")
    await refuseToReplaceSources(loaded, target.path, existing);
  if (snapshot || !existing || existing.hasDeltaLog) return !!snapshot;
  const other = existing.foreign ?? existing.parts.find((part) => !part.includes(`${OWN_MARK}.`));
  if (!other || target.mode === "ignore") return !!other;
  throw new BinaryFileError(
    `Cannot write a Delta table to ${target.path}: it is not one, and ${existing.isFolder ? `holds ${other}` : "is a file"}.`,
    "PATH_ALREADY_EXISTS",
  );
}

/** What a commit is made from, however often it has to be tried. */
interface Transaction {
  request: ExportRequest;
  /** The table as it was when the export began. */
  first: Snapshot | undefined;
  partitionNames: string[];
  partitionBy: Column[];
  parts: NamedPart[];
  rows: Uint32Array;
}

function latestSnapshot({ loaded, target }: ExportRequest): Promise<Snapshot | undefined> {
  return readSnapshot(loaded.storages, target.path);
}

async function refuseRowsAddedMeanwhile(
  { request, rows }: Transaction,
  now: Snapshot,
): Promise<void> {
  const { loaded, target, signal } = request;
  const existing = await snapshotTable(target.path, now, loaded, signal);
  const stillNew = await keepNewRows(loaded, rows, existing, target.path, { signal });
  if (stillNew.length === rows.length) return;
  throw new BinaryFileError(
    `Another export added some of the same files to ${target.path} meanwhile. Run this one again.`,
  );
}

async function commitAfter(
  before: Snapshot | undefined,
  transaction: Transaction,
): Promise<Commit> {
  const { request, first, partitionNames, partitionBy, parts } = transaction;
  const definition = defineTable(request, before, partitionNames);
  if (request.target.onlyNew && before && before.version !== first?.version)
    await refuseRowsAddedMeanwhile(transaction, before);
  const names = definition.partitionNames.map(
    (name) => definition.columns.find((column) => sameName(column.name, name))!.name,
  );
  const added = parts.map(({ name, values, size, rows }) => ({
    path: escapeUri(name),
    partitionValues: Object.fromEntries(
      names.map((column, i) => [column, formatLiteral(values[i], partitionBy[i].type) || null]),
    ),
    size,
    modificationTime: Date.now(),
    rows,
  }));
  const { fields } = sparkLayout(definition.columns, "none");
  return {
    before,
    overwrite: request.target.mode === "overwrite",
    added,
    definition: definition.changed ? { fields, partitionColumns: names } : undefined,
  };
}

/** After a commit failed without a clear answer. On S3 it may yet arrive. */
async function mayHaveLanded({ request, parts }: Transaction): Promise<boolean> {
  if (isS3(request.target.path)) return true;
  try {
    const now = await latestSnapshot(request);
    return now?.named.has(parts[0]?.name) ?? false;
  } catch {
    return true;
  }
}

/** Tries again whenever another writer takes the version. If it fails for certain, the parts are removed. */
async function commitParts(transaction: Transaction): Promise<void> {
  const { request, first, parts } = transaction;
  const { path } = request.target;
  const storage = await request.loaded.storages(path);
  // While a commit is on its way, its files must stay: it may have landed even if no answer came.
  let inDoubt = false;
  try {
    let before = first;
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      if (parts.length && before?.named.has(parts[0].name)) return;
      inDoubt = false;
      const text = formatCommit(await commitAfter(before, transaction));
      request.signal?.throwIfAborted();
      inDoubt = true;
      const version = (before?.version ?? -1) + 1;
      const created = await storage.createExclusive(commitPath(path, version), text);
      if (created) return;
      await sleep(Math.random() * Math.min(20 * attempt, 500));
      before = await latestSnapshot(request);
    }
    throw new BinaryFileError(
      `Cannot commit to ${path}: other writers got there first ${MOST_ATTEMPTS} times.`,
    );
  } catch (error) {
    if (inDoubt && (await mayHaveLanded(transaction))) throw error;
    await storage.remove(parts.map(({ name }) => joinPath(path, name))).catch(() => {});
    throw error;
  }
}

export async function prepare(request: ExportRequest): Promise<Destination | undefined> {
  const { loaded, target, signal } = request;
  const { path, mode } = target;
  const storage = await loaded.storages(path);
  await storage.recover(path, async () => (await latestSnapshot(request))?.named ?? new Set());
  const first = await latestSnapshot(request);
  const exists = await refuseOtherContents(request, first);
  if (exists && mode === "ignore") return undefined;

  const wantedPartitions = target.partitionBy?.length ? target.partitionBy : undefined;
  const { columns, partitionNames } = defineTable(request, first, wantedPartitions);
  refuseInvalidColumns(columns);
  const partitionBy = resolvePartitionBy(columns, partitionNames);
  const stored = columns.filter(
    (column) => !partitionBy.includes(column) && column.type.kind !== "void",
  );
  if (!stored.length) throw new BinaryFileError("The table's files would hold no column.");
  const layout = sparkLayout(stored, target.compression);
  const id = randomUUID() + OWN_MARK;
  const appendedTo = mode === "append" ? first : undefined;

  return {
    layout,
    partitionBy,
    oneFile: false,
    publication: "place",
    existing: appendedTo && (() => snapshotTable(path, appendedTo, loaded, signal)),
    needsFile: false,
    partName(values, index) {
      const folders = partitionFolders(partitionBy, values, loaded.table.zone);
      // Delta's cleaner passes over folders that start with an underscore.
      return folders.replace(/(^|\/)_/g, "$1%5F") + partFileName(index, id, layout);
    },
    async finish(stage, parts, rows) {
      if (appendedTo && !parts.length) return;
      await stage.publish();
      await commitParts({ request, first, partitionNames, partitionBy, parts, rows });
    },
  };
}
