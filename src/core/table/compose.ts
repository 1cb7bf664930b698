// Makes a table from the columns that the listing knows and those that must be read.
import { nestedPicker } from "./columns";
import {
  readVector,
  type Batch,
  type Column,
  type ReadOptions,
  type Table,
  type Vector,
} from "./table";
import type { Field, Value } from "./types";

const LISTED_BATCH_ROWS = 65_536;

/** What a format supplies to make a table. */
export interface TableParts extends Omit<Table, "batches" | "vector"> {
  /** The columns that need no file opened. */
  listed(column: Column): Vector | undefined;
  /** Listed columns that `read` gives afresh whenever it runs. */
  refreshed?: Set<string>;
  read(columns: Column[], rows: Uint32Array, options: ReadOptions): AsyncIterable<Batch>;
}

/** The vector of a column inside a top-level field whose own vector is known. */
export function nestedVector(top: Field, { source }: Column, vector: Vector): Vector {
  if (source.length === 1) return vector;
  const pick = nestedPicker(top, source);
  return { at: (row) => pick(vector.at(row)) };
}

function* rowsAlone(rows: Uint32Array): Generator<Batch> {
  for (let start = 0; start < rows.length; start += LISTED_BATCH_ROWS) {
    yield { rows: rows.subarray(start, start + LISTED_BATCH_ROWS), columns: [] };
  }
}

function valuesAt(vector: Vector, rows: ArrayLike<number>): Value[] {
  const values = new Array<Value>(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = vector.at(rows[i]);
  return values;
}

/** A table that opens files only when a selected column needs it. */
export function composeTable({ listed, refreshed, read, ...facts }: TableParts): Table {
  const vectors = new Map<string, Vector>();
  const table: Table = {
    ...facts,
    async *batches(columns, rows, options = {}) {
      const known = columns.map(listed);
      const reading = known.includes(undefined);
      const toRead = columns.filter(
        ({ source }, i) => !known[i] || (reading && refreshed?.has(source[0])),
      );
      for await (const batch of reading ? read(toRead, rows, options) : rowsAlone(rows)) {
        options.signal?.throwIfAborted();
        const values = columns.map(
          (column, i) => batch.columns[toRead.indexOf(column)] ?? valuesAt(known[i]!, batch.rows),
        );
        yield { rows: batch.rows, columns: values };
      }
    },
    async vector(column, signal) {
      const key = JSON.stringify(column.source);
      if (!vectors.has(key))
        vectors.set(key, listed(column) ?? (await readVector(table, column, signal)));
      return vectors.get(key)!;
    },
  };
  return table;
}
