// How Spark types the text after the `=` of a partition folder.
import { isUtf8 } from "node:buffer";
import { toInt, type Int } from "../base/integers";
import { parseTimestamp, toDays } from "../base/time/timestamps";
import type { Zone } from "../base/time/zone";
import { hexByte } from "../base/words";
import type { DataType, Value } from "../table/types";

export const NULL_MARKER = "__HIVE_DEFAULT_PARTITION__";

const STRING: DataType = { kind: "string" };
const MOST_DIGITS = 38;

/** Spark makes a character of each escape. We read a run of them as UTF-8 where it is that. */
export function unescapePartition(text: string): string {
  if (!text.includes("%")) return text;
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll("%", ""), "hex");
    return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  });
}

export function escapePartition(text: string, windows: boolean): string {
  return text.replace(
    windows
      ? /[^\x21-\x7E\x80-\uFFFF]|["#%'*/:=?\\{[\]^<>|]/g
      : /[^\x20-\x7E\x80-\uFFFF]|["#%'*/:=?\\{[\]^]/g,
    (char) => `%${hexByte(char.charCodeAt(0))}`,
  );
}

/** Java's integer parsers take the decimal digits of any script in the Basic Multilingual Plane. */
function asciiDigits(text: string): string {
  return text.replace(/[\u0080-\uFFFF]/g, (char) => {
    if (!/\p{Nd}/u.test(char)) return char;
    let value = 0;
    while (value < 9 && /\p{Nd}/u.test(String.fromCharCode(char.charCodeAt(0) - value - 1)))
      value++;
    return String(value);
  });
}

/** A number that Java's BigDecimal reads without fractional digits, and its precision. */
function parseWhole(raw: string): { value: bigint; precision: number; plain: boolean } | undefined {
  const match = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(asciiDigits(raw));
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent] = match;
  const digits = whole + (fraction ?? "");
  const zeros = Number(exponent ?? 0) - (fraction?.length ?? 0);
  if (!digits || zeros < 0) return undefined;
  const precision = String(BigInt(digits)).length + zeros;
  if (precision > MOST_DIGITS) return undefined;
  const plain = fraction === undefined && exponent === undefined;
  return { value: BigInt(sign + digits + "0".repeat(zeros)), precision, plain };
}

/** Java's `Double.parseDouble`: blanks around, a `d` or `f` behind, and hexadecimal. */
function parseDouble(raw: string): number | undefined {
  const text = raw.replace(/^[^\x21-\uFFFF]+|[^\x21-\uFFFF]+$/g, "");
  if (/^[+-]?(NaN|Infinity)$/.test(text)) return Number(text);
  const decimal = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)[df]?$/i.exec(text);
  if (decimal) return Number(decimal[1]);
  const hex = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)[df]?$/i.exec(text);
  if (!hex) return undefined;
  const mantissa = Number(`0x${hex[2]}${hex[3]}`);
  return (
    (hex[1] === "-" ? -1 : 1) * (mantissa && mantissa * 2 ** (Number(hex[4]) - 4 * hex[3].length))
  );
}

function parseDay(raw: string): number | undefined {
  const match = /^(\d{4}|-\d{4,6}|\+\d{5,6})-(\d\d)-(\d\d)$/.exec(raw);
  return match ? toDays(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}

function parseTime(raw: string, zone: Zone): Int | undefined {
  const text = unescapePartition(raw);
  return /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d)?$/.test(text)
    ? parseTimestamp(text, zone)
    : undefined;
}

export function inferType(raw: string, zone: Zone, infer: boolean): DataType {
  if (raw === NULL_MARKER) return { kind: "void" };
  if (!infer) return STRING;
  const whole = parseWhole(raw);
  if (whole?.plain && BigInt.asIntN(32, whole.value) === whole.value) return { kind: "integer" };
  if (whole?.plain && BigInt.asIntN(64, whole.value) === whole.value) return { kind: "long" };
  if (whole) return { kind: "decimal", precision: whole.precision, scale: 0 };
  if (parseDouble(raw) !== undefined) return { kind: "double" };
  if (parseTime(raw, zone) !== undefined) return { kind: "timestamp" };
  return parseDay(raw) === undefined ? STRING : { kind: "date" };
}

function digitsOf(type: DataType): number | undefined {
  if (type.kind === "decimal") return type.precision;
  if (type.kind === "integer") return 10;
  return type.kind === "long" ? 20 : undefined;
}

/** The one type for a column that has values of both. */
export function widerType(a: DataType, b: DataType): DataType {
  if (a.kind === "void" || b.kind === "void") return a.kind === "void" ? b : a;
  if (a.kind === "decimal" || b.kind === "decimal") {
    const x = digitsOf(a);
    const y = digitsOf(b);
    return x && y ? { kind: "decimal", precision: Math.max(x, y), scale: 0 } : STRING;
  }
  if (a.kind === b.kind) return a;
  const pair = [a.kind, b.kind].sort().join("+");
  if (pair === "integer+long") return { kind: "long" };
  if (pair === "double+integer") return { kind: "double" };
  return pair === "date+timestamp" ? { kind: "timestamp" } : STRING;
}

/** Reads folder text in its column's type, which must be at least as wide as its own. */
export function readPartitionValue(raw: string, type: DataType, zone: Zone): Value {
  if (raw === NULL_MARKER) return null;
  if (type.kind === "string") return unescapePartition(raw);
  if (type.kind === "double") return parseDouble(raw) ?? Number(parseWhole(raw)!.value);
  if (type.kind === "date") return parseDay(raw)!;
  if (type.kind === "timestamp") return parseTimestamp(unescapePartition(raw), zone)!;
  return toInt(parseWhole(raw)!.value);
}
