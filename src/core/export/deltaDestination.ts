import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { BinaryFileError } from "../base/errors";
import { escapeUri, isS3, joinPath } from "../base/locations";
import { formatCommit, refuseInvalidColumns, type Commit } from "../formats/delta/commit";
import { refuseUnwritable } from "../formats/delta/features";
import { commitPath, readSnapshot, type Snapshot } from "../formats/delta/log";
import { snapshotTable } from "../sources/deltaTable";
import { formatLiteral } from "../table/literals";
import { schemaFromJson } from "../table/schemaJson";
import type { Column } from "../table/table";
import { sameName, type Field } from "../table/types";
import {
  conformTo,
  describePartitioning,
  partFileName,
  partitionFolders,
  resolvePartitionBy,
  samePartitioning,
  schemaDifferences,
  sparkLayout,
  type Destination,
  type ExportRequest,
  type NamedPart,
} from "./destination";
import { alreadyExists, inspectDestination, refuseToReplaceSources } from "./existing";
import { keepNewRows } from "./onlyNew";

const MOST_ATTEMPTS = 200;
/** Tells the files of a first commit that is under way, or was killed, from a plain Parquet table. */
const OWN_MARK = ".delta";

interface Definition {
  columns: Column[];
  partitionNames: string[];
  /** Whether the commit must state it. */
  changed: boolean;
}

function neverNull({ loaded: { table } }: ExportRequest, { source }: Column): boolean {
  const partition = table.files.partitions.find(({ field }) => field.name === source[0]);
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

/** Undefined if the mode says to leave what is there. */
export async function prepareDelta(request: ExportRequest): Promise<Destination | undefined> {
  const { loaded, target, signal } = request;
  const { path, mode } = target;
  const storage = await loaded.storages(path);
  const latest = (): Promise<Snapshot | undefined> => readSnapshot(loaded.storages, path);
  await storage.recover(path, async () => (await latest())?.named ?? new Set());
  const first = await latest();
  if ((await refuseOtherContents(request, first)) && mode === "ignore") return undefined;

  const { columns, partitionNames } = defineTable(
    request,
    first,
    target.partitionBy?.length ? target.partitionBy : undefined,
  );
  refuseInvalidColumns(columns);
  const partitionBy = resolvePartitionBy(columns, partitionNames);
  const stored = columns.filter(
    (column) => !partitionBy.includes(column) && column.type.kind !== "void",
  );
  if (!stored.length) throw new BinaryFileError("The table's files would hold no column.");
  const layout = sparkLayout(stored, target.compression);
  const id = randomUUID() + OWN_MARK;

  async function commitFor(
    before: Snapshot | undefined,
    parts: NamedPart[],
    rows: Uint32Array,
  ): Promise<Commit> {
    const definition = defineTable(request, before, partitionNames);
    if (target.onlyNew && before && before.version !== first?.version) {
      const stillNew = await keepNewRows(
        loaded.table,
        rows,
        await snapshotTable(path, before, loaded, signal),
        path,
        signal,
      );
      if (stillNew.length < rows.length)
        throw new BinaryFileError(
          `Another export added some of the same files to ${path} meanwhile. Run this one again.`,
        );
    }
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
      overwrite: mode === "overwrite",
      added,
      definition: definition.changed ? { fields, partitionColumns: names } : undefined,
    };
  }

  return {
    layout,
    partitionBy,
    oneFile: false,
    publication: "place",
    existing:
      first && mode === "append" ? () => snapshotTable(path, first, loaded, signal) : undefined,
    needsFile: false,
    // Delta's cleaner passes over folders that start with an underscore.
    partName: (values, index) =>
      partitionFolders(partitionBy, values, loaded.table.zone).replace(/(^|\/)_/g, "$1%5F") +
      partFileName(index, id, layout),
    async finish(stage, parts, rows) {
      if (first && mode === "append" && !parts.length) return;
      await stage.publish();
      // While a commit is on its way, its files must stay: it may have landed even if no answer came.
      let inDoubt = false;
      try {
        for (
          let attempt = 0, before = first;
          attempt < MOST_ATTEMPTS;
          attempt++, before = await latest()
        ) {
          if (parts.length && before?.named.has(parts[0].name)) return;
          inDoubt = false;
          const text = formatCommit(await commitFor(before, parts, rows));
          signal?.throwIfAborted();
          inDoubt = true;
          if (await storage.createExclusive(commitPath(path, (before?.version ?? -1) + 1), text))
            return;
          await sleep(Math.random() * Math.min(20 * attempt, 500));
        }
        throw new BinaryFileError(
          `Cannot commit to ${path}: other writers got there first ${MOST_ATTEMPTS} times.`,
        );
      } catch (error) {
        const landed =
          inDoubt &&
          (isS3(path) ||
            (await latest().then(
              (now) => now?.named.has(parts[0]?.name),
              () => true,
            )));
        if (!landed)
          await storage.remove(parts.map(({ name }) => joinPath(path, name))).catch(() => {});
        throw error;
      }
    },
  };
}
