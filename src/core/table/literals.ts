// Values as text that reads back exactly.
import { toInt, type Int } from "../base/integers";
import { formatInstant, parseDate, parseTimestamp } from "../base/time/timestamps";
import { UTC, type Zone } from "../base/time/zone";
import { formatValue } from "./text";
import type { DataType, Value } from "./types";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Exact where the text fits the scale; otherwise a fraction, which still compares correctly. */
function parseScaled(text: string, scale: number): Int | undefined {
  if (!NUMBER.test(text)) return undefined;
  const [whole, fraction = ""] = text.split(".");
  const digits = fraction.replace(/0+$/, "");
  if (/e/i.test(text) || digits.length > scale) {
    const [mantissa, exponent = "0"] = text.split(/e/i);
    const number = Number(`${mantissa}e${Number(exponent) + scale}`);
    return Number.isInteger(number) ? toInt(BigInt(number)) : number;
  }
  return toInt(BigInt(whole.replace(/^[+-]?/, "$&0") + digits.padEnd(scale, "0")));
}

/** Reads text as a value of the type; undefined if it is not one. */
export function parseLiteral(text: string, type: DataType, zone: Zone): Value | undefined {
  const trimmed = text.trim();
  switch (type.kind) {
    case "string":
    case "void":
      return text;
    case "boolean":
      return /^(true|false)$/i.test(trimmed) ? trimmed.toLowerCase() === "true" : undefined;
    case "byte":
    case "short":
    case "integer":
    case "long":
      return parseScaled(trimmed, 0);
    case "decimal":
      return parseScaled(trimmed, type.scale);
    case "float":
    case "double":
      if (!NUMBER.test(trimmed) && !/^(NaN|[+-]?Infinity)$/.test(trimmed)) return undefined;
      return type.kind === "float" ? Math.fround(Number(trimmed)) : Number(trimmed);
    case "date":
      return parseDate(trimmed);
    case "timestamp":
      return parseTimestamp(trimmed, zone);
    case "timestamp_ntz":
      return parseTimestamp(trimmed, UTC);
    default:
      return undefined;
  }
}

/** Text that `parseLiteral`, Spark's casts and Delta read back as this value, in any zone. */
export function formatLiteral(value: Value, type: DataType): string | null {
  if (value === null) return null;
  return type.kind === "timestamp" ? formatInstant(value as Int) : formatValue(value, type, UTC);
}
