// Shards may number their classes differently. A table has one numbering.
import type { Column } from "../../table/table";
import { sameName, type Field, type Value } from "../../table/types";
import { classesOf, classLists, keepsNumbers, withClasses } from "../parquet/features";

/** The field with the classes of all the files. */
export function withAllClasses(field: Field, files: { fields: Field[] }[]): Field {
  if (!classesOf(field)) return field;
  const [longest, ...others] = classLists(files, field.name);
  const known = new Set(longest);
  const missing = new Set(others.flatMap((names) => names.filter((name) => !known.has(name))));
  return withClasses(field, [...longest, ...missing]);
}

/** A file that numbers its classes otherwise gets the table's numbers, or its rows would show other names. */
export function renumbered(values: Value[], file: { fields: Field[] }, column: Column): Value[] {
  const common = classesOf(column);
  const own = common && classesOf(file.fields.find(({ name }) => sameName(name, column.source[0])));
  if (!own || keepsNumbers(common, own)) return values;
  const numbers = new Map(common.map((name, i) => [name, i]));
  return values.map((value) =>
    value === null ? null : (numbers.get(own[Number(value)]) ?? value),
  );
}
