// The summary. Each facet counts the rows that every other filter keeps, so its own choices stay in sight.
import { setImmediate as nextTurn } from "node:timers/promises";
import { findColumn } from "../core/table/columns";
import { compareValues } from "../core/table/order";
import { encode, type Table, type Vector } from "../core/table/table";
import type { Value } from "../core/table/types";
import type { Facet } from "../protocol/data";
import { columnFacet, columnOfFacet, facetOf } from "../protocol/facets";
import type { View } from "./dataset";
import { facetVector, namingOf } from "./facetSubjects";
import { passing } from "./masks";
import { recentFor } from "./recent";

export const MOST_BARS = 1000;
const BINS = 20;
const SECOND_MICROS = 1e6;
/** Past this ratio of largest to smallest, even bins would put nearly every size in the first. */
const WIDE_SPREAD = 50;

interface Binned {
  edges: number[];
  most: number;
  /** By row; `edges.length` for a null. */
  bins: Uint8Array;
}

const codingsOf = recentFor<NonNullable<Vector["coded"]>>(32);
const binsOf = recentFor<Binned>(2);

/** The largest counts, and every value that is chosen. */
export function valuesFacet(facet: string, counts: Map<Value, number>, view: View): Facet {
  const { title, label, literal, parse } = namingOf(facet, view);
  const chosen = new Set(
    view.filters.flatMap((filter) =>
      facetOf(filter) === facet && "values" in filter ? filter.values.map(parse) : [],
    ),
  );
  for (const value of chosen) counts.set(value, counts.get(value) ?? 0);
  const ranked = [...counts].sort(([a, x], [b, y]) => y - x || compareValues(a, b));
  const bars = ranked
    .filter(([value], i) => i < MOST_BARS || chosen.has(value))
    .map(([value, count]) => ({
      value: literal(value),
      label: label(value),
      count,
      selected: chosen.has(value),
    }));
  return { facet, title, kind: "values", bars, more: ranked.length - bars.length };
}

async function countValues(
  facet: string,
  table: Table,
  passes: Uint8Array | undefined,
  signal: AbortSignal,
): Promise<Map<Value, number>> {
  const { codeAt, values } = await codingsOf(table)(facet, async () => {
    const { coded, at } = await facetVector(facet, table, signal);
    return coded ?? encode(table.rowCount, at).coded!;
  });
  const byCode = new Uint32Array(values.length);
  for (let row = 0; row < table.rowCount; row++) if (!passes || passes[row]) byCode[codeAt(row)]++;
  const counts = new Map<Value, number>();
  byCode.forEach(
    (count, code) => count && counts.set(values[code], (counts.get(values[code]) ?? 0) + count),
  );
  return counts;
}

/** Whole numbers, rising, from `least` to just past `most`. */
function binEdges(least: number, most: number): number[] {
  const end = most + Math.max(1, Math.ceil(Math.abs(most) * Number.EPSILON));
  const edgeAt =
    least > 0 && most / least > WIDE_SPREAD
      ? (share: number) => least * (end / least) ** share
      : (share: number) => least + (end - least) * share;
  return [
    ...new Set([...Array.from({ length: BINS }, (_, bin) => Math.round(edgeAt(bin / BINS))), end]),
  ];
}

/** Edges are multiples of `unit`, so that no two have the same label. */
function toBins({ at }: Vector, rowCount: number, unit: number): Binned {
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < rowCount; row++) {
    const value = Number(at(row) ?? NaN);
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const edges =
    least <= most
      ? binEdges(Math.floor(least / unit), Math.floor(most / unit)).map((edge) => edge * unit)
      : [];
  const bins = new Uint8Array(rowCount);
  for (let row = 0, bin = 0; row < rowCount; row++) {
    const value = Number(at(row) ?? NaN);
    while (value < edges[bin]) bin--;
    while (value >= edges[bin + 1]) bin++;
    bins[row] = Number.isNaN(value) ? edges.length : bin;
  }
  return { edges, most, bins };
}

async function rangeFacet(
  facet: string,
  view: View,
  passes: Uint8Array | undefined,
  signal: AbortSignal,
): Promise<Facet> {
  const { table, filters } = view;
  const { title, label, literal, parse } = namingOf(facet, view);
  const { edges, most, bins } = await binsOf(table)(facet, async () =>
    toBins(
      await facetVector(facet, table, signal),
      table.rowCount,
      findColumn(table, columnOfFacet(facet)!)!.type.kind === "timestamp" ? SECOND_MICROS : 1,
    ),
  );
  const counts = new Uint32Array(edges.length + 1);
  for (let row = 0; row < bins.length; row++) if (!passes || passes[row]) counts[bins[row]]++;
  const bounds = filters.flatMap((filter) =>
    facetOf(filter) === facet && filter.kind === "compare"
      ? [{ op: filter.op, value: Number(parse(filter.value)) }]
      : [],
  );
  const bars = edges.slice(1).map((to, bin) => ({
    from: literal(edges[bin])!,
    to: literal(to)!,
    label: `${label(edges[bin])} to ${label(to)}`,
    count: counts[bin],
    selected:
      bounds.length > 0 &&
      bounds.every(({ op, value }) => (op === "<" ? edges[bin] < value : to > value)),
  }));
  const [least, largest] = bars.length ? [edges[0], most].map(label) : ["", ""];
  return { facet, title, kind: "range", bars, least, most: largest };
}

/** The first column of each list that the table has, in the type that a file's size or time has. */
function rangeSubjects(table: Table): string[] {
  const choices = {
    long: ["length", "_metadata.file_size"],
    timestamp: ["modificationTime", "_metadata.file_modification_time"],
  };
  return Object.entries(choices).flatMap(([kind, names]) => {
    const name = names
      .slice(0, table.rowPerFile ? 2 : 1)
      .find(
        (each) =>
          findColumn(table, each)?.type.kind === kind && !table.partitionColumns.includes(each),
      );
    return name ? [columnFacet(name)] : [];
  });
}

export async function localFacets(view: View, signal: AbortSignal): Promise<Facet[]> {
  const { dataset, table, filters, finding } = view;
  const ranges = rangeSubjects(table);
  const facets: Facet[] = [];
  for (const facet of [...dataset.info.groupings.map(({ facet }) => facet), ...ranges]) {
    // Pages and thumbnails go first.
    await nextTurn(undefined, { signal });
    const passes = await passing(
      table,
      filters.filter((filter) => facetOf(filter) !== facet),
      dataset.findings,
      finding,
      signal,
    );
    facets.push(
      ranges.includes(facet)
        ? await rangeFacet(facet, view, passes, signal)
        : valuesFacet(facet, await countValues(facet, table, passes, signal), view),
    );
  }
  return facets.filter(({ kind, bars }) => bars.length > (kind === "range" ? 1 : 0));
}
