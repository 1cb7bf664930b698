// Values and schemas in Spark's text forms.
import type { Int } from "../base/integers";
import { formatDate, formatTimestamp } from "../base/time/timestamps";
import { UTC, type Zone } from "../base/time/zone";
import { hexByte } from "../base/words";
import { mapItems, typeName, type DataType, type Field, type List, type Value } from "./types";

/** Java's `Double.toString`: 1.0, 1.0E-4, 1.23456785E7. */
function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const withPoint = (digits: string): string => (digits.includes(".") ? digits : `${digits}.0`);
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7) return withPoint(String(value));
  const [digits, exponent] = value.toExponential().split("e");
  return `${withPoint(digits)}E${Number(exponent)}`;
}

/** The shortest decimal that names the same 32-bit float. */
function shortestFloat(value: number): number {
  for (let digits = 1; digits < 10 && value !== 0; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return value;
}

function formatDecimal(unscaled: Int, scale: number): string {
  if (!scale) return String(unscaled);
  const digits = String(unscaled)
    .replace("-", "")
    .padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** A value as `show()` prints it. Text past `enough` characters may be left out. */
export function formatValue(value: Value, type: DataType, zone: Zone, enough = Infinity): string {
  if (value === null) return "NULL";
  const inner = (value: Value, type: DataType): string => formatValue(value, type, zone, enough);
  switch (type.kind) {
    case "binary":
      return `[${Array.from((value as Uint8Array).subarray(0, enough), hexByte).join(" ")}]`;
    case "double":
      return formatDouble(value as number);
    case "float":
      return formatDouble(shortestFloat(value as number));
    case "decimal":
      return formatDecimal(value as Int, type.scale);
    case "date":
      return formatDate(value as number);
    case "timestamp":
      return formatTimestamp(value as Int, zone);
    case "timestamp_ntz":
      return formatTimestamp(value as Int, UTC);
    case "struct":
      return `{${type.fields.map((field, i) => inner((value as Value[])[i], field.type)).join(", ")}}`;
    case "array": {
      const items = (value as List).slice(0, enough);
      return `[${mapItems(items, (item) => inner(item, type.element)).join(", ")}]`;
    }
    case "map":
      return `{${(value as Value[][]).map(([key, item]) => `${inner(key, type.key)} -> ${inner(item, type.value)}`).join(", ")}}`;
    default:
      return `${value as Int | string | boolean}`;
  }
}

/** The text of `printSchema()`. */
export function formatSchema(schema: Field[]): string {
  const lines = ["root"];
  const add = (indent: string, name: string, type: DataType, flag: string): void => {
    lines.push(`${indent}-- ${name}: ${typeName(type)}${flag}`);
    const deeper = `${indent}    |`;
    if (type.kind === "struct") addFields(deeper, type.fields);
    if (type.kind === "array") add(deeper, "element", type.element, " (containsNull = true)");
    if (type.kind === "map") {
      add(deeper, "key", type.key, "");
      add(deeper, "value", type.value, " (valueContainsNull = true)");
    }
  };
  const addFields = (indent: string, fields: Field[]): void => {
    for (const { name, type, nullable } of fields)
      add(indent, escapeControls(name), type, ` (nullable = ${nullable})`);
  };
  addFields(" |", schema);
  return `${lines.join("\n")}\n`;
}

const CONTROL_NAMES: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\f": "\\f",
  "\b": "\\b",
  "\v": "\\v",
  "\x07": "\\a",
};

/** Spells out control characters as Spark does, and also those that would steer a terminal. */
export function escapeControls(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (char) => CONTROL_NAMES[char] ?? `\\x${hexByte(char.charCodeAt(0))}`,
  );
}
