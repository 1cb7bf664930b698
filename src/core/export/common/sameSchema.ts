// Whether an export fits the table that it is added to.
import type { Column } from "../../table/table";
import { sameName, typeSignature, type Field } from "../../table/types";

export function samePartitioning(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((name, i) => sameName(name, b[i]));
}

export function describePartitioning(names: string[]): string {
  return names.length ? `partitioned by ${names.join(", ")}` : "not partitioned";
}

/** How the export's columns differ from the destination's, whatever their order. */
export function schemaDifferences(ours: Field[], theirs: Field[]): string[] {
  const find = (fields: Field[], name: string): Field | undefined =>
    fields.find((field) => sameName(field.name, name));
  return [
    ...ours.flatMap(({ name, type }) => {
      const other = find(theirs, name);
      if (!other) return [`it has no column ${name}`];
      const same = type.kind === "void" || sameName(typeSignature(type), typeSignature(other.type));
      return same
        ? []
        : [`its column ${name} is ${typeSignature(other.type)}, not ${typeSignature(type)}`];
    }),
    ...theirs
      .filter(({ name }) => !find(ours, name))
      .map(({ name }) => `the export lacks its column ${name}`),
  ];
}

/** The export's columns in the destination's order, spelling and types. */
export function conformTo(theirs: Field[], columns: Column[]): Column[] {
  return theirs.map(({ name, type }) => ({
    ...columns.find((column) => sameName(column.name, name))!,
    name,
    type,
  }));
}
