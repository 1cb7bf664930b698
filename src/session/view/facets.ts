// The summary. Each facet counts the rows that every other filter keeps, so its own choices stay in sight.
import { setImmediate as nextTurn } from "node:timers/promises";
import { compareValues } from "../../core/table/order";
import { encode, type Table, type Vector } from "../../core/table/table";
import type { Value } from "../../core/table/types";
import type { Facet } from "../../protocol/data";
import { columnFacet, facetOf } from "../../protocol/facets";
import { facetVector, listOfFacet, wordingOf } from "./facetSubjects";
import { rangeFacet, rangeSubjects } from "./histograms";
import { itemsOf } from "./lists";
import { combinedMask } from "./masks";
import type { View } from "./panelTable";
import { recentByOwner } from "./recent";

export const MOST_BARS = 1000;

const codingsOf = recentByOwner<NonNullable<Vector["coded"]>>(32);

/** The largest counts, and every value that is chosen. */
export function valuesFacet(facet: string, counts: Map<Value, number>, view: View): Facet {
  const { title, label, literal, parse } = wordingOf(facet, view);
  const chosen = new Set(
    view.filters.flatMap((filter) =>
      facetOf(filter) === facet && "values" in filter ? filter.values.map(parse) : [],
    ),
  );
  for (const value of chosen) counts.set(value, counts.get(value) ?? 0);
  const ranked = [...counts].sort(
    ([a, countOfA], [b, countOfB]) => countOfB - countOfA || compareValues(a, b),
  );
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

/** A row counts once for each different item of its list. */
function countItems(
  { at }: Vector,
  rowCount: number,
  passes: Uint8Array | undefined,
): Map<Value, number> {
  const counts = new Map<Value, number>();
  for (let row = 0; row < rowCount; row++) {
    if (passes && !passes[row]) continue;
    for (const item of new Set(itemsOf(at(row)))) counts.set(item, (counts.get(item) ?? 0) + 1);
  }
  return counts;
}

async function countValues(
  facet: string,
  table: Table,
  passes: Uint8Array | undefined,
  signal: AbortSignal,
): Promise<Map<Value, number>> {
  if (listOfFacet(facet, table))
    return countItems(await facetVector(facet, table, signal), table.rowCount, passes);
  const { codeAt, values } = await codingsOf(table)(facet, async () => {
    const { coded, at } = await facetVector(facet, table, signal);
    return coded ?? encode(table.rowCount, at).coded!;
  });
  const byCode = new Uint32Array(values.length);
  for (let row = 0; row < table.rowCount; row++) if (!passes || passes[row]) byCode[codeAt(row)]++;
  const counts = new Map<Value, number>();
  byCode.forEach((count, code) => {
    const value = values[code];
    if (count) counts.set(value, (counts.get(value) ?? 0) + count);
  });
  return counts;
}

function isWorthShowing(facet: Facet): boolean {
  return facet.bars.length > (facet.kind === "range" && !facet.typed ? 1 : 0);
}

export async function localFacets(
  view: View,
  requested: string[],
  signal: AbortSignal,
): Promise<Facet[]> {
  const { panelTable, table, filters, finding } = view;
  const wanted = [...requested, ...filters.map(facetOf)];
  const groupings = panelTable.info.groupings
    .filter(({ facet, onRequest }) => !onRequest || wanted.includes(facet))
    .map(({ facet }) => facet);
  const ofFacts = panelTable.columns.filter(({ fact }) => fact === "range");
  const ranges = [...ofFacts.map(({ id }) => columnFacet(id)), ...rangeSubjects(table)];
  const facets: Facet[] = [];
  for (const facet of [...groupings, ...ranges]) {
    // Pages and thumbnails go first.
    await nextTurn(undefined, { signal });
    const others = filters.filter((filter) => facetOf(filter) !== facet);
    const passes = await combinedMask(table, others, panelTable.findings, finding, signal);
    if (ranges.includes(facet)) {
      facets.push(await rangeFacet(facet, view, passes, signal));
    } else {
      const counts = await countValues(facet, table, passes, signal);
      facets.push(valuesFacet(facet, counts, view));
    }
  }
  return facets.filter(isWorthShowing);
}
