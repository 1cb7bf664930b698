// What each facet counts, and what its values are called.
import { joinPath } from "../core/base/locations";
import { formatCount } from "../core/base/words";
import { findColumn, resolveColumn } from "../core/table/columns";
import { filterValue } from "../core/table/filter";
import { formatLiteral } from "../core/table/literals";
import { pathVectors } from "../core/table/pathVectors";
import type { Table, Vector } from "../core/table/table";
import type { Value } from "../core/table/types";
import type { ViewInfo } from "../protocol/data";
import { columnOfFacet, facetOf } from "../protocol/facets";
import type { PanelFilter } from "../protocol/state";
import { isFileSize, readable, relativeTo } from "./columns";
import type { View } from "./dataset";

type Setting = Pick<View, "dataset" | "zone">;

export interface Naming {
  title: string;
  label(value: Value): string;
  /** To and from the text of a filter. */
  literal(value: Value): string | null;
  parse(text: string | null): Value;
}

export function namingOf(facet: string, { dataset, zone }: Setting): Naming {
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
      label: (value) => relativeTo(dataset.base, joinPath(value as string, "")).slice(0, -1) || ".",
    };
  const column = resolveColumn(dataset.schemas, name);
  const isTime = column.type.kind === "timestamp" && /^(modificationTime|_metadata\.)/.test(name);
  return {
    title: isFileSize(column) ? "size" : isTime ? "modified" : column.source.join("."),
    label: (value) => readable(value, column, zone) || "(empty)",
    literal: (value) => formatLiteral(value, column.type),
    parse: (text) => (text === null ? null : filterValue(text, column, dataset.schemas.zone)),
  };
}

export async function facetVector(
  facet: string,
  table: Table,
  signal: AbortSignal,
): Promise<Vector> {
  const name = columnOfFacet(facet);
  if (name !== undefined) return table.vector(resolveColumn(table, name), signal);
  return (await pathVectors(table, signal))[facet === "folder" ? "folder" : "extension"]();
}

/** A filter made for another format, or other options, may name a column or a value that this table lacks. */
export function fits(filter: PanelFilter, setting: Setting): boolean {
  if (!("column" in filter)) return setting.dataset.info.searchable;
  if (!findColumn(setting.dataset.schemas, filter.column)) return false;
  try {
    (filter.kind === "in" ? filter.values : [filter.value]).forEach(
      namingOf(facetOf(filter), setting).parse,
    );
    return true;
  } catch {
    return false;
  }
}

/** One phrase for each facet that filters. The search shows in its own box. */
export function describeFilters(filters: PanelFilter[], setting: Setting): ViewInfo["chips"] {
  const phrases = new Map<string, string>();
  for (const filter of filters) {
    if (filter.kind === "search") continue;
    const facet = facetOf(filter);
    const { title, label, parse } = namingOf(facet, setting);
    const values = filter.kind === "compare" ? [filter.value] : filter.values;
    const named = values
      .slice(0, 3)
      .map((text) => label(parse(text)))
      .join(", ");
    const more = values.length > 3 ? ` and ${formatCount(values.length - 3)} more` : "";
    const sign = filter.kind === "compare" ? ` ${filter.op.replace(">=", "≥")}` : ":";
    phrases.set(
      facet,
      `${phrases.has(facet) ? `${phrases.get(facet)},` : title}${sign} ${named}${more}`,
    );
  }
  return Array.from(phrases, ([facet, text]) => ({ facet, text }));
}
