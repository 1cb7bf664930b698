// Rows as the panel, the clipboard and other commands take them.
import { BinaryFileError } from "../../core/base/errors";
import { nameOf } from "../../core/base/locations";
import { formatCount } from "../../core/base/words";
import { findAdded } from "../../core/table/added";
import { quoteColumnName } from "../../core/table/columns";
import { findPathColumn, plainPath, requirePathColumn } from "../../core/table/pathVectors";
import type { Column, Table } from "../../core/table/table";
import { formatValue } from "../../core/table/text";
import type { Value } from "../../core/table/types";
import type { RowData } from "../../protocol/data";
import type { PanelFilter } from "../../protocol/state";
import { isBinary, toCell, type ShownColumn } from "./columns";
import { copyInfo } from "./copies";
import { problemsOf } from "./findings";
import type { View } from "./panelTable";

export const MOST_COPIED_ROWS = 100_000;
const MOST_NAMED_PATHS = 5000;
const LONGEST_DETAIL = 200_000;
const LISTED_COLUMNS = ["modificationTime", "length", "_metadata"];

/** Reads in the table's order, so that each row group is opened once. A row whose file cannot be read is absent. */
async function readRows(
  table: Table,
  columns: Column[],
  rows: Uint32Array,
  signal?: AbortSignal,
): Promise<Map<number, Value[]>> {
  const found = new Map<number, Value[]>();
  const batches = table.batches(columns, rows.toSorted(), { signal, skipUnreadable: true });
  for await (const batch of batches) {
    for (let i = 0; i < batch.rows.length; i++) {
      const values = batch.columns.map((column) => column[i]);
      found.set(batch.rows[i], values);
    }
  }
  return found;
}

/** Undefined for a column that was not asked for, and for a row that could not be read. */
type ValueAt = (row: number, column: ShownColumn) => Value | undefined;

async function readShown(
  table: Table,
  shown: ShownColumn[],
  rows: Uint32Array,
  signal?: AbortSignal,
): Promise<ValueAt> {
  const columns = shown.map(({ column }) => column);
  const values = await readRows(table, columns, rows, signal);
  return (row, column) => values.get(row)?.[shown.indexOf(column)];
}

function isFromListing({ look, partition, added, fact }: ShownColumn): boolean {
  return look === "path" || partition || added || !!fact;
}

/** A sidecar's text, a decoded picture's size and the like. The files of a table of rows give every cell. */
function needsOwnFile(table: Table, shown: ShownColumn): boolean {
  if (!table.rowPerFile) return false;
  const added = findAdded(table, shown.column);
  if (added) return "read" in added;
  return !isFromListing(shown) && !LISTED_COLUMNS.includes(shown.column.source[0]);
}

/** A `quick` page opens none of the rows' own files. */
export async function readPage(
  { panelTable, table, rows, zone }: View,
  start: number,
  count: number,
  signal: AbortSignal,
  quick = false,
): Promise<RowData[]> {
  const wanted = rows.subarray(start, start + count);
  const { columns, base, findings } = panelTable;
  const texts = columns.filter((shown) => !isBinary(shown));
  const asText = quick ? texts.filter((shown) => !needsOwnFile(table, shown)) : texts;
  const fromListing = asText.filter(isFromListing);
  const fromContent = asText.filter((shown) => !isFromListing(shown));
  // What the listing knows is shown even for a file that can no longer be decoded for the other columns.
  const [listedAt, contentAt] = await Promise.all([
    readShown(table, fromListing, wanted, signal),
    readShown(table, fromContent, wanted, signal),
  ]);
  const pathAt = columns.findIndex(({ look }) => look === "path");
  return Promise.all(
    Array.from(wanted, async (row) => {
      const cells = columns.map((shown) => {
        const value = isFromListing(shown) ? listedAt(row, shown) : contentAt(row, shown);
        return value === undefined ? { text: "" } : toCell(value, shown, base, zone);
      });
      const path = cells[pathAt];
      return {
        cells,
        unread: asText.length < texts.length || undefined,
        key: await panelTable.keyOf(table, row),
        name: path?.full ? nameOf(path.text) : `Row ${formatCount(row + 1)}`,
        problems: findings && problemsOf(findings, row, base),
        copy: findings && copyInfo(findings, table, row),
      };
    }),
  );
}

/** Far more of a long value than its cell holds. */
export async function readCellText(
  { panelTable, table, zone }: View,
  row: number,
  id: string,
  signal: AbortSignal,
): Promise<string> {
  const shown = panelTable.columns.find((each) => each.id === id && !isBinary(each));
  if (!shown) throw new BinaryFileError(`The table has no text column ${id}.`);
  const valueAt = await readShown(table, [shown], Uint32Array.of(row), signal);
  const text = formatValue(valueAt(row, shown) ?? null, shown.column.type, zone, LONGEST_DETAIL);
  return text.length > LONGEST_DETAIL ? `${text.slice(0, LONGEST_DETAIL)}…` : text;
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

/** A spreadsheet would run what starts like a formula. */
export function inertText(text: string): string {
  return /^\s*[=+\-@＝＋－＠]/.test(text) ? `'${text}` : text;
}

/** A spreadsheet would split at a tab or a line break. */
function spreadsheetCell(text: string, isNumber = false): string {
  const isNegative = isNumber && /^-\d/.test(text);
  const inert = isNegative ? text : inertText(text);
  return /["\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export async function spreadsheetText(
  { panelTable, table, zone }: View,
  rows: Uint32Array,
  ids: string[],
): Promise<string> {
  refuseMany(rows, MOST_COPIED_ROWS);
  const shown = ids.flatMap((id) =>
    panelTable.columns.filter((each) => each.id === id && !isBinary(each)),
  );
  const valueAt = await readShown(table, shown, rows);

  function cellText(row: number, each: ShownColumn): string {
    const value = valueAt(row, each) ?? null;
    if (value === null) return "";
    return spreadsheetCell(formatValue(value, each.column.type, zone), each.look === "number");
  }

  const header = shown.map(({ title }) => spreadsheetCell(title));
  const lines = Array.from(rows, (row) => shown.map((each) => cellText(row, each)));
  return [header, ...lines].map((cells) => cells.join("\t")).join("\n");
}
