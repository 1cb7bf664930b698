// A feature of `datasets` is a tree of lists and structs, with plain values, classes or media as its leaves.
import type { DataType, SimpleKind } from "../../table/types";

/** A list may be an array of its one item, and a struct is an object without a `_type`. */
export interface Feature {
  _type?: string;
  /** Of a ClassLabel. */
  names?: string[];
  /** Of a list. */
  feature?: Feature;
  dtype?: string;
}

export interface ClassList {
  /** The struct fields that lead to the numbers. Lists on the way have no name. */
  path: string[];
  names: string[];
}

export const DTYPES: Record<SimpleKind | "variant", string> = {
  string: "string",
  variant: "string",
  binary: "binary",
  boolean: "bool",
  byte: "int8",
  short: "int16",
  integer: "int32",
  long: "int64",
  float: "float32",
  double: "float64",
  date: "date32",
  timestamp: "timestamp[us, tz=UTC]",
  timestamp_ntz: "timestamp[us]",
  void: "null",
};

function itemOf(feature: Feature): Feature | undefined {
  if (Array.isArray(feature)) return feature[0] as Feature;
  return typeof feature._type === "string" ? feature.feature : undefined;
}

/** Empty unless it is a struct. */
export function membersOf(feature: Feature): [string, Feature][] {
  if (Array.isArray(feature) || typeof feature._type === "string") return [];
  return Object.entries(feature as Record<string, Feature>);
}

function mapParts(feature: Feature, change: (part: Feature, name?: string) => Feature): Feature {
  const item = itemOf(feature);
  if (Array.isArray(feature)) return [change(item!)] as Feature;
  if (item) return { ...feature, feature: change(item) };
  const members = membersOf(feature).map(([name, part]) => [name, change(part, name)] as const);
  return members.length ? Object.fromEntries(members) : feature;
}

/** A Sequence of a struct is stored as a struct of lists. */
export function withPlainSequences(feature: Feature): Feature {
  const item = itemOf(feature);
  if (feature._type !== "Sequence" || !item || !membersOf(item).length)
    return mapParts(feature, withPlainSequences);
  return mapParts(item, (part) => ({ ...feature, feature: withPlainSequences(part) }));
}

export function mapClassLists(
  feature: Feature,
  change: (list: ClassList) => string[],
  path: string[] = [],
): Feature {
  if (feature._type === "ClassLabel" && Array.isArray(feature.names))
    return { ...feature, names: change({ path, names: feature.names }) };
  return mapParts(feature, (part, name) =>
    mapClassLists(part, change, name === undefined ? path : [...path, name]),
  );
}

export function classListsIn(feature: Feature | undefined): ClassList[] {
  const lists: ClassList[] = [];
  mapClassLists(feature ?? {}, (list) => {
    lists.push(list);
    return list.names;
  });
  return lists;
}

/** As our files store it. `datasets` drops a column's whole feature if a length or a width in it is not the file's. */
export function asStored(feature: Feature, type: DataType | undefined): Feature {
  if (!type) return feature;
  if (feature._type === "Value" && type.kind in DTYPES)
    return { _type: "Value", dtype: DTYPES[type.kind as SimpleKind] };
  const item = itemOf(feature);
  if (item && type.kind === "array") {
    const stored = asStored(item, type.element);
    // Every release of `datasets` takes an array for a list.
    return /^(List|Sequence)$/.test(feature._type ?? "")
      ? { _type: feature._type, feature: stored }
      : ([stored] as Feature);
  }
  if (type.kind !== "struct") return feature;
  const typeOf = (name?: string): DataType | undefined =>
    type.fields.find((field) => field.name === name)?.type;
  return mapParts(feature, (part, name) => asStored(part, typeOf(name)));
}
