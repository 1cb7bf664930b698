// Puts a lazy column on top of a table, as a hidden one.
import { allRows, type Column, type LazyColumn, type Table } from "./table";

/** So many rows are loaded before the first of them is given. */
const LOADED_ROWS = 16_384;

export function isLazy({ lazy }: Table, { source }: Column): boolean {
  return source[0] === lazy?.field.name;
}

/** The table for rows that are loaded already. It opens no file for its lazy column. */
export function asLoaded(table: Table): Table {
  const { lazy } = table;
  if (!lazy) return table;
  return {
    ...table,
    async *batches(columns, rows, options) {
      const own = columns.filter((column) => !isLazy(table, column));
      for await (const batch of table.batches(own, rows, options)) {
        const values = columns.map((column) =>
          isLazy(table, column)
            ? Array.from(batch.rows, lazy.vector(column.source).at)
            : batch.columns[own.indexOf(column)],
        );
        yield { rows: batch.rows, columns: values };
      }
    },
    vector: async (column, signal) =>
      isLazy(table, column) ? lazy.vector(column.source) : table.vector(column, signal),
  };
}

export function withLazyColumn(base: Table, lazy: LazyColumn): Table {
  const loaded = asLoaded({ ...base, lazy, hidden: [...base.hidden, lazy.field] });
  return {
    ...loaded,
    async *batches(columns, rows, options = {}) {
      if (!columns.some((column) => isLazy(loaded, column)))
        return yield* base.batches(columns, rows, options);
      for (let start = 0; start < rows.length; start += LOADED_ROWS) {
        const readable = await lazy.load(rows.subarray(start, start + LOADED_ROWS), options);
        yield* loaded.batches(columns, readable, options);
      }
    },
    async vector(column, signal) {
      if (isLazy(loaded, column)) await lazy.load(allRows(base.rowCount), { signal });
      return loaded.vector(column, signal);
    },
  };
}

/** Makes the lazy column the last of the schema. A row that was not loaded has nulls. */
export function withLazyShown(table: Table): Table {
  const { field } = table.lazy!;
  return {
    ...asLoaded(table),
    schema: [...table.schema, field],
    hidden: table.hidden.filter((each) => each !== field),
  };
}
