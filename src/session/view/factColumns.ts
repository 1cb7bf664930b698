// How the fields of `_media` are shown and summed up.
import { children, quoteColumnName, wholeColumn } from "../../core/table/columns";
import { isLazy } from "../../core/table/lazy";
import type { Column, Table, Vector } from "../../core/table/table";
import type { Value } from "../../core/table/types";
import type { ShownColumn } from "./columns";

const PIXELS = [
  0, 16, 32, 64, 128, 224, 256, 384, 512, 768, 1024, 1536, 2048, 3072, 4096, 8192, 16_384,
];

/** The edges that people draw their lines at, for the fields that have a histogram. */
const EDGES: Record<string, number[] | undefined> = {
  width: PIXELS,
  height: PIXELS,
  duration: [0, 1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 1800, 3600, 7200],
  pages: [0, 1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000],
};

/** With fewer, even bins say more. */
const FEWEST_BINS = 4;

function firstValue({ at }: Vector, rowCount: number, other: Value = null): Value {
  for (let row = 0; row < rowCount; row++) {
    const value = at(row);
    if (value !== null && value !== other) return value;
  }
  return null;
}

function factColumn(table: Table, column: Column, others: ShownColumn[]): ShownColumn[] {
  const vector = table.lazy!.vector(column.source);
  const first = firstValue(vector, table.rowCount);
  if (first === null) return [];
  const hasRange = column.name in EDGES && firstValue(vector, table.rowCount, first) !== null;
  const id = quoteColumnName(column.source);
  return [
    {
      id,
      column,
      title: others.some(({ title }) => title === column.name) ? id : column.name,
      type: column.type.kind,
      look: column.type.kind === "string" ? "text" : "number",
      partition: false,
      added: false,
      sortable: true,
      fact: hasRange ? "range" : "values",
    },
  ];
}

/** The fields that some row has. */
export function factColumns(table: Table, others: ShownColumn[]): ShownColumn[] {
  const fields = children(wholeColumn(table.lazy!.field));
  return fields.flatMap((column) => factColumn(table, column, others));
}

/** Round edges from `least` to past `most`, if the column is a fact that spreads over enough of them. */
export function roundEdges(
  table: Table,
  column: Column,
  least: number,
  most: number,
): number[] | undefined {
  const all = isLazy(table, column) ? EDGES[column.source[1]] : undefined;
  if (!all) return undefined;
  const starts = all.filter((edge, i) => edge <= most && (all[i + 1] ?? Infinity) > least);
  const end = all.find((edge) => edge > most) ?? Math.floor(most) + 1;
  return starts.length < FEWEST_BINS ? undefined : [...starts, end];
}
