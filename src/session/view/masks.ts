// Filters as one byte a row, kept so that a view and each of its facets can combine them cheaply.
import { compileFilter, filterValue, type RowTest } from "../../core/table/filter";
import type { Table } from "../../core/table/table";
import type { FindingKind } from "../../protocol/facets";
import type { PanelFilter } from "../../protocol/state";
import type { Findings } from "./findings";
import { filteredList, itemColumn, itemsOf } from "./lists";
import { recentByOwner } from "./recent";

const masksOf = recentByOwner<Uint8Array>(12);

/** A list passes if any of its items does. */
async function testOf(table: Table, filter: PanelFilter, signal?: AbortSignal): Promise<RowTest> {
  const list = filteredList(table, filter);
  if (!list || filter.kind !== "in") return compileFilter(table, filter, signal);
  const item = itemColumn(list);
  const wanted = new Set(
    filter.values.map((text) => (text === null ? null : filterValue(text, item, table.zone))),
  );
  const { at } = await table.vector(list, signal);
  return (row) => itemsOf(at(row)).some((value) => wanted.has(value));
}

function maskOf(table: Table, filter: PanelFilter, signal?: AbortSignal): Promise<Uint8Array> {
  return masksOf(table)(filter, async () => {
    const test = await testOf(table, filter, signal);
    const mask = new Uint8Array(table.rowCount);
    for (let row = 0; row < mask.length; row++) if (test(row)) mask[row] = 1;
    return mask;
  });
}

function both(a: Uint8Array, b: Uint8Array): Uint8Array {
  const mask = new Uint8Array(a.length);
  for (let row = 0; row < mask.length; row++) mask[row] = a[row] & b[row];
  return mask;
}

/** By row: 1 if it passes them all. Undefined if there is nothing to pass. */
export async function combinedMask(
  table: Table,
  filters: PanelFilter[],
  findings: Findings | undefined,
  finding: FindingKind | undefined,
  signal?: AbortSignal,
): Promise<Uint8Array | undefined> {
  const masks = findings && finding ? [findings.masks[finding]] : [];
  for (const filter of filters) masks.push(await maskOf(table, filter, signal));
  return masks.length ? masks.reduce(both) : undefined;
}
