// From a dataset to the rows on screen: filtered, sorted and grouped.
import { optionValue } from "../core/base/query";
import { resolveZone } from "../core/base/time/zone";
import { plural } from "../core/base/words";
import { SESSION_ZONE } from "../core/scan/options";
import { findColumn } from "../core/table/columns";
import { sortRows } from "../core/table/sort";
import { allRows, keepRows, type Table, type Vector } from "../core/table/table";
import type { Group } from "../protocol/data";
import { facetOf } from "../protocol/facets";
import type { ViewRequest } from "../protocol/methods";
import type { Selection } from "../protocol/selection";
import type { Sort } from "../protocol/state";
import { isFileSize } from "./columns";
import type { Dataset, View } from "./dataset";
import { describeFilters, facetVector, fits, namingOf } from "./facetSubjects";
import { recentFor } from "./recent";

/** With more groups, the rows keep their grouped order but get no headings. */
const MOST_HEADINGS = 10_000;

const ordersOf = recentFor<Uint32Array>(2);

function fileSizes({ files: { entries, rows } }: Table): Vector {
  return { at: (row) => entries.sizes[rows[row]] };
}

async function sorted(
  { columns }: Dataset,
  table: Table,
  sort: Sort | undefined,
  signal: AbortSignal,
): Promise<Uint32Array> {
  const column = columns.find(({ id, sortable }) => sortable && id === sort?.column)?.column;
  if (!column) return allRows(table.rowCount);
  return ordersOf(table)(sort, async () =>
    sortRows(
      column.type.kind === "binary" ? fileSizes(table) : await table.vector(column, signal),
      table.rowCount,
      sort!.descending,
    ),
  );
}

/** Brings rows with one value together, in the values' order, and keeps their order within each group. */
function grouped(
  rows: Uint32Array,
  { at, coded }: Vector,
  label: (row: number, count: number) => string,
): { rows: Uint32Array; groups?: Group[] } {
  const byPosition: Vector = {
    at: (i) => at(rows[i]),
    coded: coded && { values: coded.values, codeAt: (i) => coded.codeAt(rows[i]) },
  };
  const ordered = sortRows(byPosition, rows.length, false).map((i) => rows[i]);
  const groups: Group[] = [];
  for (let start = 0, end = 0; start < ordered.length; start = end) {
    while (end < ordered.length && Object.is(at(ordered[end]), at(ordered[start]))) end++;
    if (
      groups.push({ label: label(ordered[start], end - start), count: end - start }) > MOST_HEADINGS
    )
      return { rows: ordered };
  }
  return { rows: ordered, groups };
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
  dataset: Dataset,
  request: ViewRequest,
  signal: AbortSignal,
): Promise<View> {
  const { findings, columns, info } = dataset;
  const setting = {
    dataset,
    zone: resolveZone(optionValue(dataset.query.options, SESSION_ZONE) ?? request.timeZone),
  };
  const ignored = request.filters.filter((filter) => !fits(filter, setting)).map(facetOf);
  const filters = request.filters.filter((filter) => !ignored.includes(facetOf(filter)));
  const finding = findings && request.finding;
  const { table, passes, beyond } = await dataset.match(filters, finding, signal);
  const order = await sorted(dataset, table, request.sort, signal);
  let arranged: ReturnType<typeof grouped> = {
    rows: passes ? keepRows(order, (row) => passes[row] === 1) : order,
  };
  if (finding === "duplicate" || finding === "crossing") {
    arranged = grouped(
      arranged.rows,
      { at: (row) => findings!.firstCopies.get(row) ?? row },
      (_, count) => `The same bytes in ${plural(count, "file")}`,
    );
  } else if (info.groupings.some(({ facet }) => facet === request.groupBy)) {
    const [vector, { title, label }] = [
      await facetVector(request.groupBy!, table, signal),
      namingOf(request.groupBy!, setting),
    ];
    arranged = grouped(arranged.rows, vector, (row) => `${title}: ${label(vector.at(row))}`);
  }
  const { rows, groups } = arranged;
  return {
    ...setting,
    table,
    rows,
    filters,
    finding,
    info: {
      id,
      groups,
      ignored,
      columns: columns.map(({ id, title, type, look, partition, sortable }) => ({
        id,
        title,
        type,
        look,
        partition,
        sortable,
      })),
      rowCount: rows.length,
      matching: rows.length + beyond,
      bytes: beyond ? undefined : await totalBytes(table, rows, signal),
      chips: describeFilters(filters, setting),
    },
  };
}

/** The table's rows at the selected positions. */
export function selectedRows({ rows }: View, selection: Selection): Uint32Array {
  const picked = new Uint8Array(rows.length);
  for (const [start, end] of selection) picked.fill(1, start, end);
  return rows.filter((_, position) => picked[position]);
}
