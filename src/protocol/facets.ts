// A facet is something that rows can be counted and filtered by: a column, the folder or the extension.
import type { Filter } from "../core/base/query";

export const FINDING_KINDS = [
  "leak",
  "conflict",
  "corrupt",
  "wrong-extension",
  "unreadable",
  "empty",
  "broken-link",
  "not-downloaded",
  "duplicate",
  "near-duplicate",
  "crossing",
] as const;
export type FindingKind = (typeof FINDING_KINDS)[number];

const OF_COPIES: FindingKind[] = ["leak", "conflict", "duplicate", "near-duplicate", "crossing"];

/** Whether its rows come in groups of copies. */
export function showsCopies(kind: FindingKind | undefined): boolean {
  return !!kind && OF_COPIES.includes(kind);
}

export function columnFacet(column: string): string {
  return `column:${column}`;
}

/** Undefined for the facets that are not columns. */
export function columnOfFacet(facet: string): string | undefined {
  return facet.startsWith("column:") ? facet.slice("column:".length) : undefined;
}

/** Whether it is that of a field of `_media`. */
export function isFactFacet(facet: string): boolean {
  return facet.startsWith(columnFacet("_media."));
}

export function facetOf(filter: Filter): string {
  return "column" in filter ? columnFacet(filter.column) : filter.kind;
}
