// Filtering a table that may leave out rows it cannot read. Such a row must not pass as a null.
import { keepRows, type Column, type ReadOptions, type Table, type Vector } from "./table";
import type { Value } from "./types";

type RowTest = (row: number) => boolean;

/** Those of `rows` that could be read and pass the test that `compile` makes from the table's vectors. */
export async function keepReadable(
  table: Table,
  rows: Uint32Array,
  options: ReadOptions,
  compile: (table: Table) => Promise<RowTest>,
): Promise<Uint32Array> {
  async function vector(column: Column): Promise<Vector> {
    const values = new Array<Value | undefined>(table.rowCount);
    for await (const batch of table.batches([column], rows.toSorted(), options))
      for (const [i, value] of batch.columns[0].entries()) values[batch.rows[i]] = value;
    rows = keepRows(rows, (row) => values[row] !== undefined);
    return { at: (row) => values[row] ?? null };
  }
  const test = await compile({ ...table, vector });
  return keepRows(rows, test);
}
