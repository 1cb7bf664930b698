import type { Zone } from "../base/time/zone";
import type { FileIndex } from "./fileIndex";
import type { Field, Value } from "./types";

/** A selected column: its name and type in the result, and where in the table it comes from. */
export interface Column extends Field {
  /** A top-level name, then the names of struct fields, all in the table's own spelling. */
  source: string[];
}

export interface Batch {
  /** The table's row numbers. Rows that could not be read may be missing. */
  rows: ArrayLike<number>;
  columns: Value[][];
}

export interface ReadOptions {
  signal?: AbortSignal;
  /** Bytes need only last until the next batch, and large files may come as `LargeBytes`. */
  streaming?: boolean;
  /** Leaves out every file that cannot be read, instead of failing. */
  skipUnreadable?: boolean;
  /** Told of each file whose row was left out. */
  onSkipped?(path: string, cause: string): void;
  onNote?(note: string): void;
}

/** A whole small column, for filtering and sorting. */
export interface Vector {
  at(row: number): Value;
  /** Present when rows share few values. Several codes may have the same value. */
  coded?: { codeAt(row: number): number; values: Value[] };
  /** The rows are already in this column's order. */
  ascending?: boolean;
}

/** A column that is a function of the file, such as its class. It is known by entry of the index, not by row. */
export type AddedColumn = { field: Field } & (
  | { byEntry: Vector }
  /** For values that take opening a file. */
  | { read(entries: Uint32Array, options: ReadOptions): Promise<Value[]> }
);

export interface LoadOptions extends ReadOptions {
  onLoaded?(done: number, total: number): void;
}

/** A column whose values take opening each row's file, and are kept from then on. */
export interface LazyColumn {
  field: Field;
  /** Gives `rows` without those that could not be read and may be left out. */
  load(rows: Uint32Array, options: LoadOptions): Promise<Uint32Array>;
  /** Of the field or one inside it. A row is null until it is loaded. */
  vector(source: string[]): Vector;
}

/** Rows that can be read in any order. Content is read only by `batches`, and only if selected. */
export interface Table {
  schema: Field[];
  /** Columns that appear only when selected, such as `_metadata`. */
  hidden: Field[];
  rowCount: number;
  /** The columns whose values come from folders, not from files. */
  partitionColumns: string[];
  /** The session time zone. */
  zone: Zone;
  /** Everything the table reads: a file for each row, or the Parquet files that hold the rows. */
  files: FileIndex;
  /** Whether row N of the table is row N of `files`. */
  rowPerFile: boolean;
  /** Otherwise, the row of `files` that holds a row. */
  fileOf?(row: number): number;
  /** Whether the options let `batches` leave out rows of a Parquet file that cannot be read. */
  mayLoseRows?: boolean;
  /** The last columns of the schema, if they were added on top of the format's own. */
  added?: AddedColumn[];
  /** The columns that show the names of classes, which the files hold as numbers. */
  classColumns?: string[];
  /** `_media`, where the table can have it. */
  lazy?: LazyColumn;
  batches(columns: Column[], rows: Uint32Array, options?: ReadOptions): AsyncIterable<Batch>;
  vector(column: Column, signal?: AbortSignal): Promise<Vector>;
}

export function allRows(count: number): Uint32Array {
  const rows = new Uint32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

export function keepRows(rows: Uint32Array, keep: (row: number) => boolean): Uint32Array {
  const kept = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    if (keep(rows[i])) kept[count++] = rows[i];
  }
  return kept.subarray(0, count);
}

/** The rows that have this mark. Several times quicker than `keepRows`, which makes a call for each. */
export function keepMarked(rows: Uint32Array, marks: Uint8Array, mark: number): Uint32Array {
  if (!marks.includes(mark)) return new Uint32Array(0);
  const kept = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    if (marks[rows[i]] === mark) kept[count++] = rows[i];
  }
  return kept.subarray(0, count);
}

export function codedVector(codeAt: (row: number) => number, values: Value[]): Vector {
  return { at: (row) => values[codeAt(row)], coded: { codeAt, values } };
}

/** Reads a column in full, for tables that have no quicker way to a vector. */
export async function readVector(
  table: Table,
  column: Column,
  signal?: AbortSignal,
): Promise<Vector> {
  const values = new Array<Value>(table.rowCount).fill(null);
  for await (const batch of table.batches([column], allRows(table.rowCount), { signal })) {
    for (const [i, value] of batch.columns[0].entries()) values[batch.rows[i]] = value;
  }
  return { at: (row) => values[row] };
}

/** About how much memory a value takes. */
export function bytesIn(value: Value): number {
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + bytesIn(item), 16);
  if (ArrayBuffer.isView(value)) return value.byteLength + 16;
  return typeof value === "string" ? value.length + 16 : 8;
}

export async function* rowsOf(batches: AsyncIterable<Batch>): AsyncGenerator<Value[]> {
  for await (const { rows, columns } of batches) {
    for (let i = 0; i < rows.length; i++) yield columns.map((values) => values[i]);
  }
}

/** Gives each distinct value a code. */
export function encode(rowCount: number, at: (row: number) => Value): Vector {
  const codeOf = new Map<Value, number>();
  const codes = new Uint32Array(rowCount);
  let code = 0;
  let last: Value | undefined;
  for (let row = 0; row < rowCount; row++) {
    const value = at(row);
    if (value !== last) {
      code = codeOf.get(value) ?? codeOf.size;
      codeOf.set(value, code);
      last = value;
    }
    codes[row] = code;
  }
  return codedVector((row) => codes[row], [...codeOf.keys()]);
}
