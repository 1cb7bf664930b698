// The facets of sizes, times and facts, which count rows in bins.
import { findColumn } from "../../core/table/columns";
import { isLazy } from "../../core/table/lazy";
import type { Column, Table, Vector } from "../../core/table/table";
import type { Facet } from "../../protocol/data";
import { columnFacet, columnOfFacet, facetOf } from "../../protocol/facets";
import { facetVector, wordingOf } from "./facetSubjects";
import { roundEdges } from "./factColumns";
import type { View } from "./panelTable";
import { recentByOwner } from "./recent";

const BINS = 20;
const SECOND_MICROS = 1e6;
/** Past this ratio of largest to smallest, even bins would put nearly every size in the first. */
const WIDE_SPREAD = 50;

const FILE_FACTS = [
  { kind: "long", column: "length", metadata: "_metadata.file_size" },
  { kind: "timestamp", column: "modificationTime", metadata: "_metadata.file_modification_time" },
];

interface Binned {
  edges: number[];
  least: number;
  most: number;
  /** By row; `edges.length` for a null. */
  bins: Uint8Array;
}

const binsOf = recentByOwner<Binned>(6);

/** Whole numbers, rising, from `least` to just past `most`. */
function binEdges(least: number, most: number): number[] {
  const end = most + Math.max(1, Math.ceil(Math.abs(most) * Number.EPSILON));
  const edgeAt =
    least > 0 && most / least > WIDE_SPREAD
      ? (share: number) => least * (end / least) ** share
      : (share: number) => least + (end - least) * share;
  const starts = Array.from({ length: BINS }, (_, bin) => Math.round(edgeAt(bin / BINS)));
  return [...new Set([...starts, end])];
}

/** Edges are multiples of a unit, so that no two have the same label. */
function edgesOf(table: Table, column: Column, least: number, most: number): number[] {
  const unit = column.type.kind === "timestamp" ? SECOND_MICROS : 1;
  return (
    roundEdges(table, column, least, most) ??
    binEdges(Math.floor(least / unit), Math.floor(most / unit)).map((edge) => edge * unit)
  );
}

function toBins({ at }: Vector, table: Table, column: Column): Binned {
  const { rowCount } = table;
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < rowCount; row++) {
    const value = Number(at(row) ?? NaN);
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const edges = least <= most ? edgesOf(table, column, least, most) : [];
  const bins = new Uint8Array(rowCount);
  let bin = 0;
  for (let row = 0; row < rowCount; row++) {
    const value = Number(at(row) ?? NaN);
    while (value < edges[bin]) bin--;
    while (value >= edges[bin + 1]) bin++;
    bins[row] = Number.isNaN(value) ? edges.length : bin;
  }
  return { edges, least, most, bins };
}

export async function rangeFacet(
  facet: string,
  view: View,
  passes: Uint8Array | undefined,
  signal: AbortSignal,
): Promise<Facet> {
  const { table, filters } = view;
  const { title, label, literal, parse } = wordingOf(facet, view);
  const column = findColumn(table, columnOfFacet(facet)!)!;
  const { edges, least, most, bins } = await binsOf(table)(facet, async () => {
    const vector = await facetVector(facet, table, signal);
    return toBins(vector, table, column);
  });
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
  if (!bars.length) return { facet, title, kind: "range", bars, least: "", most: "" };
  const ends = { least: label(least), most: label(most) };
  if (!isLazy(table, column)) return { facet, title, kind: "range", bars, ...ends };
  const typed = column.type.kind === "double" ? "decimal" : "whole";
  return { facet, title, kind: "range", bars, ...ends, typed };
}

/** The facets for a file's size and time, where the table has such columns. */
export function rangeSubjects(table: Table): string[] {
  return FILE_FACTS.flatMap(({ kind, column, metadata }) => {
    // Otherwise `_metadata` describes the table's own part files.
    const names = table.rowPerFile ? [column, metadata] : [column];
    const name = names.find(
      (each) =>
        findColumn(table, each)?.type.kind === kind && !table.partitionColumns.includes(each),
    );
    return name ? [columnFacet(name)] : [];
  });
}
