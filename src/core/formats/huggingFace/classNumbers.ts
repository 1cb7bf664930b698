// Shards may number their classes differently. A table has one numbering.
import type { Cast } from "../../table/casts";
import { findColumn, quoteColumnName } from "../../table/columns";
import type { Column } from "../../table/table";
import {
  mapItems,
  sameName,
  type DataType,
  type Field,
  type List,
  type Value,
} from "../../table/types";
import {
  classesAt,
  classLists,
  classListsOf,
  keepsNumbers,
  withClassLists,
  withMemberClasses,
} from "../parquet/features";

interface Shard {
  fields: Field[];
}

/** Plain data, so that a thread can be given it. */
export interface Renumbering {
  path: string[];
  /** The new number of each old one. */
  numbers: number[];
}

/** Changes the values at the end of a class list's path, in every list on the way. */
export function changeAt(type: DataType, path: string[], change: Cast): Cast {
  let present = change;
  if (type.kind === "array") {
    const item = changeAt(type.element, path, change);
    present = (items) => mapItems(items as List, item);
  } else if (path.length) {
    const fields = type.kind === "struct" ? type.fields : [];
    const at = fields.findIndex(({ name }) => sameName(name, path[0]));
    if (at < 0) return (value) => value;
    const member = changeAt(fields[at].type, path.slice(1), change);
    present = (struct) => (struct as Value[]).with(at, member((struct as Value[])[at]));
  }
  return (value) => (value === null ? null : present(value));
}

/** `known` keep their numbers, and the other `names` follow. */
export function joinClasses(known: string[], names: string[]): string[] {
  if (keepsNumbers(names, known)) return names;
  const present = new Set(known);
  return [...known, ...new Set(names.filter((name) => !present.has(name)))];
}

/** The field with the classes of all the files. */
export function withAllClasses(field: Field, files: Shard[]): Field {
  const joined = withClassLists(field, ({ path }) =>
    classLists(files, field.name, path).reduce(joinClasses, []),
  );
  return withMemberClasses(joined);
}

/** The first column whose classes have other numbers in one file than in another. */
export function findDisagreement(fields: Field[], files: Shard[]): string | undefined {
  return fields.find((field) =>
    classListsOf(field).some(({ path }) => {
      const [longest, ...others] = classLists(files, field.name, path);
      return !others.every((names) => keepsNumbers(longest, names));
    }),
  )?.name;
}

export function renumberingsBetween(from: Field | undefined, to: Field): Renumbering[] {
  return classListsOf(to).flatMap(({ path, names }) => {
    const own = classesAt(from, path);
    if (!own || keepsNumbers(names, own)) return [];
    const numberOf = new Map(names.map((name, i) => [name, i]));
    // Two classes may have one name.
    const numbers = own.map((name, i) => (names[i] === name ? i : numberOf.get(name)!));
    return [{ path, numbers }];
  });
}

/** A number that is no class, such as -1 for an unlabelled row, stays. */
export function renumber(values: Value[], type: DataType, renumberings: Renumbering[]): Value[] {
  return renumberings.reduce(
    (all, { path, numbers }) =>
      all.map(changeAt(type, path, (value) => numbers[Number(value)] ?? value)),
    values,
  );
}

/** A file that numbers its classes otherwise gets the table's numbers, or its rows would show other names. */
export function renumbered(values: Value[], file: Shard, column: Column): Value[] {
  if (!classListsOf(column).length) return values;
  const top = file.fields.filter(({ name }) => sameName(name, column.source[0]));
  const own = findColumn({ schema: top.map(withMemberClasses) }, quoteColumnName(column.source));
  return renumber(values, column.type, renumberingsBetween(own, column));
}
