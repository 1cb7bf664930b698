// Which columns can become ClassLabels, and which do so without being asked.
import { wholeColumn } from "../../table/columns";
import type { Column, Table } from "../../table/table";
import { sameName, type Field } from "../../table/types";
import { classesOf } from "../parquet/features";

export function isInteger({ type }: Pick<Field, "type">): boolean {
  return /^(byte|short|integer|long)$/.test(type.kind);
}

export function canBeClasses(column: Field): boolean {
  return column.type.kind === "string" || isInteger(column);
}

/** A `label=cat` partition is an ordinary column, which programs read as text. */
export function isLabelColumn({ partitionColumns }: Table, { name, source }: Column): boolean {
  return sameName(name, "label") && !partitionColumns.includes(source[0]);
}

/** Those of `names` that are worth offering as the class column. */
export function optionalClassColumns(table: Table, names: string[]): string[] {
  return table.schema
    .filter((field) => names.includes(field.name) && !sameName(field.name, "split"))
    .filter((field) => canBeClasses(field) && !classesOf(field))
    .filter((field) => !isLabelColumn(table, wholeColumn(field)))
    .map(({ name }) => name);
}
