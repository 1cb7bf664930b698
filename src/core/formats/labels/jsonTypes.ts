// Types columns of JSON values. Where kinds are mixed, the values become text.
import { field, type DataType, type Value } from "../../table/types";
import { everyEntry, mapCells } from "./cells";
import { isObject, jsonText, numberText, unpackJson, type Json } from "./exactJson";
import type { JsonColumn, TypedColumn } from "./labelFile";
import { distinctNames } from "./names";
import { isLong, parseLong } from "./numbers";

/** Objects with more names than this between them are lookups, not records, and become text. */
const MOST_FIELDS = 256;

/** `wide` is an integer that a long holds but a double does not. */
type Kind = "string" | "boolean" | "long" | "wide" | "double" | "array" | "struct";

/** All that was seen at one place in the values. */
interface Seen {
  kinds: Set<Kind>;
  items?: Seen;
  fields: Map<string, Seen>;
}

interface Reading {
  type: DataType;
  convert(value: Json): Value;
}

const nothingSeen = (): Seen => ({ kinds: new Set(), fields: new Map() });

function scalarKind(value: Json): Kind {
  if (typeof value === "number") return Number.isInteger(value) ? "long" : "double";
  const number = numberText(value);
  if (number === undefined) return typeof value === "boolean" ? "boolean" : "string";
  if (!/^-?\d+$/.test(number)) return "double";
  if (!isLong(number)) return "string";
  return Number.isSafeInteger(Number(number)) ? "long" : "wide";
}

function observe(seen: Seen, value: Json): void {
  if (Array.isArray(value)) {
    seen.kinds.add("array");
    seen.items ??= nothingSeen();
    for (const item of value) observe(seen.items, item);
  } else if (isObject(value)) {
    seen.kinds.add("struct");
    for (const [name, item] of Object.entries(value)) {
      if (seen.fields.size > MOST_FIELDS) return;
      if (!seen.fields.has(name)) seen.fields.set(name, nothingSeen());
      observe(seen.fields.get(name)!, item);
    }
  } else if (value !== null) seen.kinds.add(scalarKind(value));
}

function toDouble(value: Json): number {
  return typeof value === "number" ? value : Number(jsonText(value));
}

function structReading(fields: Map<string, Seen>): Reading {
  const written = [...fields.keys()];
  const readings = [...fields.values()].map(readingOf);
  const typed = distinctNames(written).map((name, i) => field(name, readings[i].type));
  return {
    type: { kind: "struct", fields: typed },
    convert: (value) =>
      written.map((name, i) =>
        isObject(value) && Object.hasOwn(value, name) ? readings[i].convert(value[name]) : null,
      ),
  };
}

function presentReading({ kinds, items, fields }: Seen): Reading {
  const isOnly = (...allowed: Kind[]): boolean =>
    kinds.size > 0 && [...kinds].every((kind) => allowed.includes(kind));
  if (isOnly("boolean")) return { type: { kind: "boolean" }, convert: (value) => value as boolean };
  if (isOnly("long", "wide"))
    return { type: { kind: "long" }, convert: (value) => parseLong(jsonText(value)) };
  if (isOnly("long", "double")) return { type: { kind: "double" }, convert: toDouble };
  if (isOnly("struct") && fields.size && fields.size <= MOST_FIELDS) return structReading(fields);
  if (!isOnly("array")) return { type: { kind: "string" }, convert: jsonText };
  const item = readingOf(items!);
  return {
    type: { kind: "array", element: item.type },
    convert: (value) => (value as Json[]).map(item.convert),
  };
}

function readingOf(seen: Seen): Reading {
  const { type, convert } = presentReading(seen);
  return { type, convert: (value) => (value === null ? null : convert(value)) };
}

/** Gives all the columns one type. */
export function typeJsonColumns(columns: JsonColumn[]): TypedColumn[] {
  const seen = nothingSeen();
  const values = columns.map(({ cells }) => mapCells(cells, unpackJson));
  for (const cells of values) {
    everyEntry(cells, (value) => {
      observe(seen, value);
      // One string settles it.
      return !seen.kinds.has("string");
    });
  }
  const { type, convert } = readingOf(seen);
  return values.map((cells) => ({ form: "typed", type, cells: mapCells(cells, convert) }));
}
