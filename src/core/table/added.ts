// Puts added columns on top of a table. Whatever reads the table then sees columns like any other.
import { mapLimited } from "../base/threads/ordered";
import { nestedPicker, wholeColumn } from "./columns";
import { nestedVector } from "./compose";
import {
  codedVector,
  readVector,
  type AddedColumn,
  type Column,
  type ReadOptions,
  type Table,
  type Vector,
} from "./table";
import type { Value } from "./types";

function entryFinder({ files, fileOf }: Table): (row: number) => number {
  return fileOf ? (row) => files.rows[fileOf(row)] : (row) => files.rows[row];
}

export function findAdded({ added }: Table, { source }: Column): AddedColumn | undefined {
  return added?.find(({ field }) => field.name === source[0]);
}

/** The whole column's values at these rows. */
export async function readAdded(
  table: Table,
  added: AddedColumn,
  rows: ArrayLike<number>,
  options: ReadOptions,
): Promise<Value[]> {
  const entryOf = entryFinder(table);
  const entries = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) entries[i] = entryOf(rows[i]);
  if ("read" in added) return added.read(entries, options);
  const values = new Array<Value>(entries.length);
  for (let i = 0; i < entries.length; i++) values[i] = added.byEntry.at(entries[i]);
  return values;
}

function byRow(table: Table, { at, coded }: Vector): Vector {
  const entryOf = entryFinder(table);
  if (coded) return codedVector((row) => coded.codeAt(entryOf(row)), coded.values);
  return { at: (row) => at(entryOf(row)) };
}

export function withAddedColumns(base: Table, added: AddedColumn[] = []): Table {
  if (!added.length) return base;
  const readWhole = new Map<AddedColumn, Vector>();
  const table: Table = {
    ...base,
    added,
    schema: [...base.schema, ...added.map(({ field }) => field)],
    async *batches(columns, rows, options = {}) {
      const own = columns.filter((column) => !findAdded(table, column));
      for await (const batch of base.batches(own, rows, options)) {
        const values = await mapLimited(columns, 1, async (column) => {
          const found = findAdded(table, column);
          if (!found) return batch.columns[own.indexOf(column)];
          const whole = await readAdded(table, found, batch.rows, options);
          return column.source.length > 1
            ? whole.map(nestedPicker(found.field, column.source))
            : whole;
        });
        yield { rows: batch.rows, columns: values };
      }
    },
    async vector(column, signal) {
      const found = findAdded(table, column);
      if (!found) return base.vector(column, signal);
      if ("byEntry" in found) return nestedVector(found.field, column, byRow(table, found.byEntry));
      if (!readWhole.has(found))
        readWhole.set(found, await readVector(table, wholeColumn(found.field), signal));
      return nestedVector(found.field, column, readWhole.get(found)!);
    },
  };
  return table;
}
