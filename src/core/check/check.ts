import { setImmediate as nextTurn } from "node:timers/promises";
import { BinaryFileError, causeOf } from "../base/errors";
import { commonAncestor, joinPath, sparkPath } from "../base/locations";
import { mapOrdered } from "../base/threads/ordered";
import { decoders } from "../media/decoders";
import { describeSkipped, skippedEntries } from "../scan/skipped";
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

function sharedSizes({ entries, rows: entryOf }: FileIndex, rows: Uint32Array): Set<number> {
  const sizes = Float64Array.from(rows, (row) => entries.sizes[entryOf[row]]).sort();
  return new Set(sizes.filter((size, i) => size === sizes[i - 1]));
}

function describeDuplicate(
  index: FileIndex,
  root: string,
  row: number,
  firstRow: number,
): RowFinding {
  const [path, first] = [row, firstRow].map((each) => fileAt(index, each).path);
  const [folder, firstFolder] = [row, firstRow].map(
    (each) => index.entries.folderOf[index.rows[each]],
  );
  const across = index.partitions
    .filter(({ values }) => compareValues(values[folder], values[firstFolder]))
    .map(({ field }) => field.name);
  const [top, firstTop] = [path, first].map(
    (each) => /^([^/]*)\//.exec(each.slice(joinPath(root, "").length))?.[1],
  );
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

/** Finds corrupt, mislabelled, unreadable and duplicate files among `rows`, which must be in path order. */
export async function* checkFiles(
  { table, scan, storages }: LoadedQuery,
  rows: Uint32Array,
  { signal, onProgress }: CheckOptions = {},
): AsyncGenerator<RowFinding> {
  if (!table.rowPerFile || !scan)
    throw new BinaryFileError("Checking needs a folder of files, read as binaryFile or image.");
  const index = table.files;
  const root = commonAncestor(scan.walk.inputs.patterns.map(({ base }) => base));
  const hashed = sharedSizes(index, rows);
  const firstWithHash = new Map<string, number>();
  const width = Math.max(decoders.size * 2, (await storages(root)).readConcurrency);

  const inspections = mapOrdered(rows, width, async (row) => {
    const { path, size } = fileAt(index, row);
    const inspection = await inspectFile(storages, path, hashed.has(size), signal).catch(
      (error: unknown): Inspection => {
        if (!concernsOneFile(path, error)) throw error;
        return { faults: [{ problem: "unreadable", detail: causeOf(error) }] };
      },
    );
    return { row, path, ...inspection };
  });
  let [files, lastTurn] = [0, Date.now()];
  for await (const { row, path, faults, hash } of inspections) {
    // Small local files are read without ever waiting, which would keep Cancel from being heard.
    if (Date.now() - lastTurn > MS_BETWEEN_TURNS) lastTurn = await nextTurn(Date.now());
    signal?.throwIfAborted();
    onProgress?.({ files: ++files, totalFiles: rows.length });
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
