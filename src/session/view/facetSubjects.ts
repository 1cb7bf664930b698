// What each facet counts, and what its values are called.
import { joinPath } from "../../core/base/locations";
import { formatCount } from "../../core/base/words";
import { findColumn, resolveColumn } from "../../core/table/columns";
import { filterValue } from "../../core/table/filter";
import { isLazy } from "../../core/table/lazy";
import { formatLiteral } from "../../core/table/literals";
import { pathVectors } from "../../core/table/pathVectors";
import type { Column, Table, Vector } from "../../core/table/table";
import type { Value } from "../../core/table/types";
import type { ViewInfo } from "../../protocol/data";
import { columnOfFacet, facetOf } from "../../protocol/facets";
import type { PanelFilter } from "../../protocol/state";
import { isFileSize, readableText, relativeTo } from "./columns";
import { isList, itemColumn } from "./lists";
import type { View } from "./panelTable";

/** What is known of a view before its rows are. */
export type ViewBasis = Pick<View, "panelTable" | "zone">;

const MOST_NAMED_VALUES = 3;

/** How a facet and its values are put into words. */
export interface Wording {
  title: string;
  label(value: Value): string;
  /** To and from the text of a filter. */
  literal(value: Value): string | null;
  parse(text: string | null): Value;
}

function columnTitle(name: string, column: Column): string {
  if (isFileSize(column)) return "size";
  const isFileTime =
    column.type.kind === "timestamp" && /^(modificationTime|_metadata\.)/.test(name);
  return isFileTime ? "modified" : column.source.join(".");
}

export function wordingOf(facet: string, { panelTable, zone }: ViewBasis): Wording {
  const name = columnOfFacet(facet);
  const asText = {
    literal: (value: Value) => value as string,
    parse: (text: string | null) => text,
  };
  if (facet === "extension")
    return {
      ...asText,
      title: "extension",
      label: (value) => (value ? `.${value as string}` : "(none)"),
    };
  if (name === undefined)
    return {
      ...asText,
      title: "folder",
      label: (value) =>
        relativeTo(panelTable.base, joinPath(value as string, "")).slice(0, -1) || ".",
    };
  const column = itemColumn(resolveColumn(panelTable.schemas, name));
  const fact = panelTable.columns.find((each) => each.fact && each.id === name);
  return {
    title: fact?.title ?? columnTitle(name, column),
    label: (value) => readableText(value, column, zone) || "(empty)",
    literal: (value) => formatLiteral(value, column.type),
    parse: (text) => (text === null ? null : filterValue(text, column, panelTable.schemas.zone)),
  };
}

/** The facet's column, if that holds lists. */
export function listOfFacet(facet: string, table: Table): Column | undefined {
  const name = columnOfFacet(facet);
  const column = name === undefined ? undefined : resolveColumn(table, name);
  return column && isList(column) ? column : undefined;
}

export async function facetVector(
  facet: string,
  table: Table,
  signal: AbortSignal,
): Promise<Vector> {
  const name = columnOfFacet(facet);
  if (name !== undefined) return table.vector(resolveColumn(table, name), signal);
  const vectors = await pathVectors(table, signal);
  return facet === "folder" ? vectors.folder() : vectors.extension();
}

function textsOf(filter: Exclude<PanelFilter, { kind: "search" }>): (string | null)[] {
  return filter.kind === "compare" ? [filter.value] : filter.values;
}

/** A filter made for another format, or other options, may name a column or a value that this table lacks. */
export function fitsTable(filter: PanelFilter, basis: ViewBasis): boolean {
  if (!("column" in filter)) return basis.panelTable.info.searchable;
  const { schemas, loaded, info } = basis.panelTable;
  const column = findColumn(schemas, filter.column);
  // Facts are read as a job, never on the way to a view.
  if (column && loaded && isLazy(loaded.table, column) && info.facts !== "shown") return false;
  if (!column || (isList(column) && !(loaded && filter.kind === "in"))) return false;
  try {
    const { parse } = wordingOf(facetOf(filter), basis);
    for (const text of textsOf(filter)) parse(text);
    return true;
  } catch {
    return false;
  }
}

/** One phrase for each facet that filters. The search shows in its own box. */
export function describeFilters(filters: PanelFilter[], basis: ViewBasis): ViewInfo["chips"] {
  const phrases = new Map<string, string>();
  for (const filter of filters) {
    if (filter.kind === "search") continue;
    const facet = facetOf(filter);
    const { title, label, parse } = wordingOf(facet, basis);
    const texts = textsOf(filter);
    const named = texts.slice(0, MOST_NAMED_VALUES).map((text) => label(parse(text)));
    const unnamed = texts.length - named.length;
    const more = unnamed ? ` and ${formatCount(unnamed)} more` : "";
    const sign = filter.kind === "compare" ? ` ${filter.op.replace(">=", "≥")}` : ":";
    const start = phrases.has(facet) ? `${phrases.get(facet)},` : title;
    phrases.set(facet, `${start}${sign} ${named.join(", ")}${more}`);
  }
  return Array.from(phrases, ([facet, text]) => ({ facet, text }));
}
