// Check Files: inspects each file of a table, and finds the copies among them.
import { setImmediate as nextTurn } from "node:timers/promises";
import { BinaryFileError, causeOf } from "../base/errors";
import { commonAncestor, joinPath, sparkPath } from "../base/locations";
import { mapOrdered } from "../base/threads/ordered";
import { decoders } from "../media/decoders";
import { describeSkipped, skippedEntries } from "../scan/skipped";
import { refuseNothingRead } from "../scan/surprises";
import { concernsOneFile } from "../sources/contents";
import type { LoadedQuery } from "../sources/load";
import { fileAt, type FileIndex } from "../table/fileIndex";
import { compareValues } from "../table/order";
import type { Finding } from "./findings";
import { inspectFile, type Inspection } from "./inspect";

/** A finding with its place in the table. An entry that could not be listed has no row. */
export interface RowFinding {
  finding: Finding;
  row?: number;
  firstRow?: number;
  /** The copies lie in different partitions or top folders, such as `train` and `test`. */
  crosses?: boolean;
}

export interface CheckOptions {
  signal?: AbortSignal;
  onProgress?(progress: { files: number; totalFiles: number }): void;
}

const MS_BETWEEN_TURNS = 20;

/** Only a file that shares its size with another can be a copy. */
function sharedSizes({ entries, rows: entryOf }: FileIndex, rows: Uint32Array): Set<number> {
  const sizes = Float64Array.from(rows, (row) => entries.sizes[entryOf[row]]).sort();
  return new Set(sizes.filter((size, i) => size === sizes[i - 1]));
}

/** The partition columns in which two rows differ. */
function partitionsBetween(index: FileIndex, row: number, otherRow: number): string[] {
  const folder = index.entries.folderOf[index.rows[row]];
  const otherFolder = index.entries.folderOf[index.rows[otherRow]];
  return index.partitions
    .filter(({ values }) => compareValues(values[folder], values[otherFolder]))
    .map(({ field }) => field.name);
}

/** Undefined for a file that lies in the root itself. */
function topFolderOf(path: string, root: string): string | undefined {
  const relative = path.slice(joinPath(root, "").length);
  return /^([^/]*)\//.exec(relative)?.[1];
}

function describeDuplicate(
  index: FileIndex,
  root: string,
  row: number,
  firstRow: number,
): RowFinding {
  const { path } = fileAt(index, row);
  const first = fileAt(index, firstRow).path;
  const across = partitionsBetween(index, row, firstRow);
  const top = topFolderOf(path, root);
  const firstTop = topFolderOf(first, root);
  const crossesFolders = top !== undefined && firstTop !== undefined && top !== firstTop;
  let detail = `the same bytes as ${sparkPath(first)}`;
  if (across.length) detail += `, across ${across.join(" and ")}`;
  else if (crossesFolders) detail += `, across the top folders ${firstTop} and ${top}`;
  const finding: Finding = {
    path: sparkPath(path),
    problem: "duplicate",
    detail,
    of: sparkPath(first),
    across,
  };
  return { finding, row, firstRow, crosses: across.length > 0 || crossesFolders };
}

/** A failure that concerns this file alone is a finding. Any other ends the check. */
function asUnreadable(path: string, error: unknown): Inspection {
  if (!concernsOneFile(path, error)) throw error;
  return { faults: [{ problem: "unreadable", detail: causeOf(error) }] };
}

/** Finds corrupt, mislabelled, unreadable and duplicate files among `rows`, which must be in path order. */
export async function* checkFiles(
  { table, scan, storages }: LoadedQuery,
  rows: Uint32Array,
  { signal, onProgress }: CheckOptions = {},
): AsyncGenerator<RowFinding> {
  if (!table.rowPerFile || !scan)
    throw new BinaryFileError("Checking needs a folder of files, read as binaryFile or image.");
  refuseNothingRead(scan, "check");
  const index = table.files;
  const root = commonAncestor(scan.walk.inputs.patterns.map(({ base }) => base));
  const sizesToHash = sharedSizes(index, rows);
  const firstWithHash = new Map<string, number>();
  const { readConcurrency } = await storages(root);
  const concurrency = Math.max(decoders.size * 2, readConcurrency);

  const inspections = mapOrdered(rows, concurrency, async (row) => {
    const { path, size } = fileAt(index, row);
    const inspection = await inspectFile(storages, path, sizesToHash.has(size), signal).catch(
      (error: unknown) => asUnreadable(path, error),
    );
    return { row, path, ...inspection };
  });
  let files = 0;
  let lastTurn = Date.now();
  for await (const { row, path, faults, hash } of inspections) {
    // Small local files are read without ever waiting, which would keep Cancel from being heard.
    if (Date.now() - lastTurn > MS_BETWEEN_TURNS) {
      lastTurn = Date.now();
      await nextTurn();
    }
    signal?.throwIfAborted();
    files++;
    onProgress?.({ files, totalFiles: rows.length });
    for (const fault of faults) yield { finding: { path: sparkPath(path), ...fault }, row };
    if (!hash) continue;
    const firstRow = firstWithHash.get(hash);
    if (firstRow === undefined) firstWithHash.set(hash, row);
    else if (fileAt(index, firstRow).path !== path)
      yield describeDuplicate(index, root, row, firstRow);
  }
  for (const entry of skippedEntries(scan, "unreadable")) {
    const { path, cause } = describeSkipped(scan, entry);
    yield { finding: { path, problem: "unreadable", detail: cause! } };
  }
}
