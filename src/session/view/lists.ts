// Columns that hold a list, such as several labels for one file. They are counted and filtered by item.
import { findColumn } from "../../core/table/columns";
import type { Column, Table, Vector } from "../../core/table/table";
import { formatValue } from "../../core/table/text";
import { isNumberList, isScalar, type Value } from "../../core/table/types";
import type { PanelFilter } from "../../protocol/state";

/** Only a list of single values counts. */
export function isList({ type }: Column): boolean {
  return type.kind === "array" && isScalar(type.element);
}

/** A list's items as a column; any other column as it is. */
export function itemColumn(column: Column): Column {
  const { type } = column;
  return type.kind === "array" && isList(column) ? { ...column, type: type.element } : column;
}

/** A value that is no list, null included, is its own one item. */
export function itemsOf(value: Value): Value[] {
  if (isNumberList(value)) return Array.from(value);
  return Array.isArray(value) ? value : [value];
}

/** The list whose items this filter chooses among, if it is such a filter. */
export function filteredList(table: Table, filter: PanelFilter): Column | undefined {
  const column = filter.kind === "in" ? findColumn(table, filter.column) : undefined;
  return column && isList(column) ? column : undefined;
}

export function firstItems({ at }: Vector): Vector {
  return { at: (row) => itemsOf(at(row))[0] ?? null };
}

/** Each list as its text, so that equal lists are equal values. */
export function listTexts({ at }: Vector, { type }: Column, { zone }: Table): Vector {
  return { at: (row) => formatValue(at(row), type, zone) };
}
