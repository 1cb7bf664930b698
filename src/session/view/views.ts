// From a panel's table to the rows on screen: filtered, sorted and grouped.
import { optionValue } from "../../core/base/query";
import { resolveZone } from "../../core/base/time/zone";
import { SESSION_ZONE } from "../../core/scan/options";
import { findColumn } from "../../core/table/columns";
import { sortRows } from "../../core/table/sort";
import { allRows, keepRows, type Table, type Vector } from "../../core/table/table";
import type { Group } from "../../protocol/data";
import { facetOf, showsCopies } from "../../protocol/facets";
import type { ViewRequest } from "../../protocol/methods";
import type { Selection } from "../../protocol/selection";
import type { Sort } from "../../protocol/state";
import { columnInfo, isFileSize } from "./columns";
import { groupedByCopies } from "./copies";
import {
  describeFilters,
  facetVector,
  fitsTable,
  listOfFacet,
  wordingOf,
  type ViewBasis,
} from "./facetSubjects";
import { firstItems, isList, itemsOf, listTexts } from "./lists";
import type { PanelTable, View } from "./panelTable";
import { withDiskSpelling } from "./savedFolders";
import { recentByOwner } from "./recent";

/** With more groups, the rows keep their grouped order but get no headings. */
const MOST_HEADINGS = 10_000;

interface Arranged {
  rows: Uint32Array;
  groups?: Group[];
}

const ordersOf = recentByOwner<Uint32Array>(2);

function fileSizes({ files: { entries, rows } }: Table): Vector {
  return { at: (row) => entries.sizes[rows[row]] };
}

async function sorted(
  { columns }: PanelTable,
  table: Table,
  sort: Sort | undefined,
  signal: AbortSignal,
): Promise<Uint32Array> {
  const column = columns.find(({ id, sortable }) => sortable && id === sort?.column)?.column;
  if (!column) return allRows(table.rowCount);
  return ordersOf(table)(sort, async () => {
    const keys =
      column.type.kind === "binary" ? fileSizes(table) : await table.vector(column, signal);
    return sortRows(isList(column) ? firstItems(keys) : keys, table.rowCount, sort!.descending);
  });
}

/** Brings rows with one value together, in the values' order, and keeps their order within each group. */
function grouped(
  rows: Uint32Array,
  { at, coded }: Vector,
  label: (row: number, count: number) => string,
): Arranged {
  const byPosition: Vector = {
    at: (i) => at(rows[i]),
    coded: coded && { values: coded.values, codeAt: (i) => coded.codeAt(rows[i]) },
  };
  const ordered = sortRows(byPosition, rows.length, false).map((i) => rows[i]);
  const groups: Group[] = [];
  let start = 0;
  while (start < ordered.length) {
    const value = at(ordered[start]);
    let end = start + 1;
    while (end < ordered.length && Object.is(at(ordered[end]), value)) end++;
    groups.push({ label: label(ordered[start], end - start), count: end - start });
    if (groups.length > MOST_HEADINGS) return { rows: ordered };
    start = end;
  }
  return { rows: ordered, groups };
}

async function groupedByFacet(
  rows: Uint32Array,
  facet: string,
  table: Table,
  basis: ViewBasis,
  signal: AbortSignal,
): Promise<Arranged> {
  const { title, label } = wordingOf(facet, basis);
  const vector = await facetVector(facet, table, signal);
  const list = listOfFacet(facet, table);
  const keys = list ? listTexts(vector, list, table) : vector;
  const labelOf = (row: number): string => itemsOf(vector.at(row)).map(label).join(", ");
  return grouped(rows, keys, (row) => `${title}: ${labelOf(row) || "(empty)"}`);
}

/** Of a Parquet table, the column of sizes is read only once a filter has read others anyway. */
async function totalBytes(
  table: Table,
  rows: Uint32Array,
  signal: AbortSignal,
): Promise<number | undefined> {
  const sum = ({ at }: Vector, of: Uint32Array): number =>
    of.reduce((total, row) => total + Number(at(row)), 0);
  if (table.rowPerFile) return sum(fileSizes(table), rows);
  if (rows.length === table.rowCount && table.files.rows.length)
    return sum(fileSizes(table), allRows(table.files.rows.length));
  const length = findColumn(table, "length");
  return length && isFileSize(length) ? sum(await table.vector(length, signal), rows) : undefined;
}

export async function makeView(
  id: number,
  panelTable: PanelTable,
  request: ViewRequest,
  signal: AbortSignal,
): Promise<View> {
  const { findings, columns, info } = panelTable;
  const zone = resolveZone(optionValue(panelTable.query.options, SESSION_ZONE) ?? request.timeZone);
  const basis: ViewBasis = { panelTable, zone };
  const ignored = request.filters.filter((filter) => !fitsTable(filter, basis)).map(facetOf);
  const fitting = request.filters.filter((filter) => !ignored.includes(facetOf(filter)));
  const filters = withDiskSpelling(fitting, panelTable);
  const finding = findings && request.finding;
  const { table, passes, beyond } = await panelTable.match(filters, finding, signal);
  const likeness = request.byLikeness ? panelTable.likeness : undefined;
  const order = likeness?.order ?? (await sorted(panelTable, table, request.sort, signal));
  const kept = passes ? keepRows(order, (row) => passes[row] === 1) : order;
  const grouping = info.groupings.find(({ facet }) => facet === request.groupBy);
  let arranged: Arranged = { rows: kept };
  if (showsCopies(finding)) {
    arranged = groupedByCopies(kept, findings!);
  } else if (grouping) {
    arranged = await groupedByFacet(kept, grouping.facet, table, basis, signal);
  }
  const { rows, groups } = arranged;
  return {
    ...basis,
    table,
    rows,
    filters,
    finding,
    info: {
      id,
      groups,
      ignored,
      columns: columns.map(columnInfo),
      rowCount: rows.length,
      matching: rows.length + beyond,
      bytes: beyond ? undefined : await totalBytes(table, rows, signal),
      chips: describeFilters(filters, basis),
    },
  };
}

/** The table's rows at the selected positions. */
export function selectedRows({ rows }: View, selection: Selection): Uint32Array {
  const picked = new Uint8Array(rows.length);
  for (const [start, end] of selection) picked.fill(1, start, end);
  return rows.filter((_, position) => picked[position]);
}
