// Rows as the panel, the clipboard and other commands take them.
import { BinaryFileError } from "../core/base/errors";
import { nameOf } from "../core/base/locations";
import { formatCount } from "../core/base/words";
import { quoteColumnName } from "../core/table/columns";
import { findPathColumn, plainPath, requirePathColumn } from "../core/table/pathVectors";
import type { Column, Table } from "../core/table/table";
import { formatValue } from "../core/table/text";
import type { Value } from "../core/table/types";
import type { RowData } from "../protocol/data";
import type { PanelFilter } from "../protocol/state";
import { toCell } from "./columns";
import type { View } from "./dataset";

export const MOST_COPIED_ROWS = 100_000;
const MOST_NAMED_PATHS = 5000;

/** Reads in the table's order, so that each row group is opened once. A row whose file cannot be read is absent. */
async function readRows(
  table: Table,
  columns: Column[],
  rows: Uint32Array,
  signal?: AbortSignal,
): Promise<Map<number, Value[]>> {
  const found = new Map<number, Value[]>();
  for await (const batch of table.batches(columns, rows.toSorted(), {
    signal,
    skipUnreadable: true,
  })) {
    for (let i = 0; i < batch.rows.length; i++)
      found.set(
        batch.rows[i],
        batch.columns.map((values) => values[i]),
      );
  }
  return found;
}

export async function readPage(
  { dataset, table, rows, zone }: View,
  start: number,
  count: number,
  signal: AbortSignal,
): Promise<RowData[]> {
  const wanted = rows.subarray(start, start + count);
  const readable = dataset.columns.filter(({ column }) => column.type.kind !== "binary");
  // What the listing knows is shown even for a file that can no longer be decoded for the other columns.
  const groups = [true, false].map((listed) =>
    readable.filter(({ look, partition }) => (look === "path" || partition) === listed),
  );
  const values = await Promise.all(
    groups.map((group) =>
      readRows(
        table,
        group.map(({ column }) => column),
        wanted,
        signal,
      ),
    ),
  );
  return Promise.all(
    Array.from(wanted, async (row) => {
      const cells = dataset.columns.map((shown) => {
        const group = groups.findIndex((each) => each.includes(shown));
        const value = values[group]?.get(row)?.[groups[group].indexOf(shown)];
        return value === undefined ? { text: "" } : toCell(value, shown, dataset.base, zone);
      });
      const path = cells[dataset.columns.findIndex(({ look }) => look === "path")];
      return {
        cells,
        key: await dataset.keyOf(table, row),
        name: path?.full ? nameOf(path.text) : `Row ${formatCount(row + 1)}`,
        problems: dataset.findings?.problems.get(row),
      };
    }),
  );
}

export function refuseMany(rows: Uint32Array, most: number): void {
  if (rows.length > most)
    throw new BinaryFileError(
      `That is ${formatCount(rows.length)} rows, and this takes at most ${formatCount(most)}.`,
    );
}

/** Spelled as in `path`. */
export async function readPaths({ table }: View, rows: Uint32Array): Promise<string[]> {
  const column = requirePathColumn(table.schema);
  const values = await readRows(table, [column], rows);
  return Array.from(rows, (row) => plainPath(column, values.get(row)![0]));
}

/** A filter that names these rows, for where only Spark's own expressions will do. */
export async function filterForRows({ table }: View, rows: Uint32Array): Promise<PanelFilter> {
  const column = findPathColumn(table.schema);
  if (!column) throw new BinaryFileError("This table has no path column to name its rows by.");
  refuseMany(rows, MOST_NAMED_PATHS);
  const values = await readRows(table, [column], rows);
  return {
    kind: "in",
    column: quoteColumnName(column.source),
    values: Array.from(values.values(), ([path]) => path as string | null),
  };
}

/** A spreadsheet would run what starts like a formula, and split at a tab or a line break. */
function spreadsheetCell(text: string, isNumber = false): string {
  const inert =
    /^\s*[=+\-@＝＋－＠]/.test(text) && !(isNumber && /^-\d/.test(text)) ? `'${text}` : text;
  return /["\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export async function spreadsheetText(
  { dataset, table, zone }: View,
  rows: Uint32Array,
  ids: string[],
): Promise<string> {
  refuseMany(rows, MOST_COPIED_ROWS);
  const shown = ids.flatMap((id) =>
    dataset.columns.filter((each) => each.id === id && each.column.type.kind !== "binary"),
  );
  const values = await readRows(
    table,
    shown.map(({ column }) => column),
    rows,
  );
  const line = (row: number): string[] =>
    shown.map(({ column, look }, i) => {
      const value = values.get(row)?.[i] ?? null;
      return value === null
        ? ""
        : spreadsheetCell(formatValue(value, column.type, zone), look === "number");
    });
  return [shown.map(({ title }) => spreadsheetCell(title)), ...Array.from(rows, line)]
    .map((cells) => cells.join("\t"))
    .join("\n");
}
