// Divides the rows of an export among part files.
import { encode, type Column, type Table } from "../../table/table";
import { holdsBinary, holdsBulk, type Value } from "../../table/types";
import { relativeValues } from "./relativePaths";

export interface PlannedPart {
  rows: Uint32Array;
  /** Its value of each partition column. */
  values: Value[];
}

/** A part's place among those of its group. */
export interface Shard {
  index: number;
  count: number;
}

/** Spark reads a file in splits of this size. */
const PART_BYTES = 128 << 20;
/** Opening a file takes about as long as copying this many bytes. */
const FILE_COST = 8192;
/** Less work than this is done before a thread could start. */
const LEAST_THREAD_COST = 48 << 20;
/** Pixels take roughly this many times the room of a photograph's file. */
const DECODED_GROWTH = 10;

/** About how many bytes each row will take. */
export function rowBytes(
  table: Table,
  columns: Column[],
  decoded: boolean,
): (row: number) => number {
  const { entries, rows } = table.files;
  const isLarge = table.rowPerFile ? holdsBinary : holdsBulk;
  if (!columns.some(({ type }) => isLarge(type))) return () => 128;
  if (table.rowPerFile)
    return (row) => 128 + entries.sizes[rows[row]] * (decoded ? DECODED_GROWTH : 1);
  const average = rows.reduce((sum, entry) => sum + entries.sizes[entry], 0) / table.rowCount;
  return () => average;
}

function sum(rows: Uint32Array, bytesOf: (row: number) => number): number {
  let total = 0;
  for (let i = 0; i < rows.length; i++) total += bytesOf(rows[i]);
  return total;
}

export function isWorthThreads(rows: Uint32Array, bytesOf: (row: number) => number): boolean {
  return sum(rows, bytesOf) + rows.length * FILE_COST > LEAST_THREAD_COST;
}

export async function groupByPartition(
  table: Table,
  rows: Uint32Array,
  columns: Column[],
  signal?: AbortSignal,
): Promise<PlannedPart[]> {
  if (!columns.length) return [{ rows, values: [] }];
  const vectors = await Promise.all(columns.map((column) => table.vector(column, signal)));
  const codings = vectors.map(({ at }) => encode(rows.length, (i) => at(rows[i])).coded!);
  const groups = new Map<string, number[]>();
  let group: number[] = [];
  for (let i = 0; i < rows.length; i++) {
    if (!i || codings.some(({ codeAt }) => codeAt(i) !== codeAt(i - 1))) {
      const key = codings.map(({ codeAt }) => codeAt(i)).join();
      group = groups.get(key) ?? [];
      groups.set(key, group);
    }
    group.push(rows[i]);
  }
  return [...groups.values()].map((members) => ({
    rows: Uint32Array.from(members),
    values: vectors.map(({ at }, i) => relativeValues(columns[i], [at(members[0])])[0]),
  }));
}

/** Cuts each group into parts of equal size. A large group is cut into a multiple of its share of `threads`. */
export function splitIntoParts(
  groups: PlannedPart[],
  bytesOf: (row: number) => number,
  threads: number,
): (PlannedPart & { shard: Shard })[] {
  const rowCount = groups.reduce((count, { rows }) => count + rows.length, 0);
  return groups.flatMap(({ rows, values }) => {
    const total = sum(rows, bytesOf);
    const cost = total + rows.length * FILE_COST;
    const share = Math.round((threads * rows.length) / rowCount);
    const multiple = Math.min(share, Math.ceil(cost / LEAST_THREAD_COST)) || 1;
    const count = Math.ceil(total / PART_BYTES / multiple) * multiple;
    const parts: PlannedPart[] = [];
    let start = 0;
    let bytes = 0;
    for (let i = 0; i < rows.length - 1; i++) {
      bytes += bytesOf(rows[i]);
      if (bytes < total / count) continue;
      parts.push({ rows: rows.subarray(start, i + 1), values });
      start = i + 1;
      bytes = 0;
    }
    parts.push({ rows: rows.subarray(start), values });
    return parts.map((part, index) => ({ ...part, shard: { index, count: parts.length } }));
  });
}
