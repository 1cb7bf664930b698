// Parquet's single values as Spark's types.
import { constants } from "node:buffer";
import type { SchemaElement } from "hyparquet";
import { toInt, type Int } from "../../base/integers";
import { mapItems, type DataType, type List, type SimpleKind, type Value } from "../../table/types";
import type { Calendar } from "./calendars";
import type { Leaf } from "./decoding/dataPages";
import { Unsupported } from "./decoding/unsupported";

export interface LeafType extends Pick<Leaf, "convert" | "numbers"> {
  type: DataType;
}

const EPOCH_JULIAN_DAY = 2_440_588n;
const DAY_MICROS = 86_400_000_000n;

/** Spark has no unsigned types, so those take the next larger one. */
const NARROW_INTEGERS: Record<string, LeafType> = {
  int8: {
    type: { kind: "byte" },
    numbers: Int8Array,
    convert: (all) => new Int8Array(all as Int32Array),
  },
  int16: {
    type: { kind: "short" },
    numbers: Int16Array,
    convert: (all) => new Int16Array(all as Int32Array),
  },
  int32: { type: { kind: "integer" }, numbers: Int32Array },
  uint8: {
    type: { kind: "short" },
    numbers: Uint8ClampedArray,
    convert: (all) => new Uint8ClampedArray(new Uint8Array(all as Int32Array).buffer),
  },
  uint16: {
    type: { kind: "integer" },
    numbers: Uint16Array,
    convert: (all) => new Uint16Array(all as Int32Array),
  },
  uint32: {
    type: { kind: "long" },
    numbers: Uint32Array,
    convert: (all) => new Uint32Array(all as Int32Array),
  },
};

function typed(type: DataType, convert?: (raw: never) => Value): LeafType {
  const convertOne = convert as ((raw: Value) => Value) | undefined;
  return { type, convert: convertOne && ((all) => mapItems(all as List, convertOne)) };
}

function simple(kind: SimpleKind, convert?: (raw: never) => Value): LeafType {
  return typed({ kind }, convert);
}

function text(bytes: Uint8Array): string {
  if (bytes.length > constants.MAX_STRING_LENGTH) throw new Unsupported("a text of over 512 MB");
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
}

function floorDivide(value: bigint, by: bigint): bigint {
  return (value - (((value % by) + by) % by)) / by;
}

function unscaled(raw: number | bigint | Uint8Array): Value {
  if (!(raw instanceof Uint8Array)) return toInt(BigInt(raw));
  return toInt(BigInt.asIntN(raw.length * 8, BigInt(`0x0${Buffer.from(raw).toString("hex")}`)));
}

function halfFloat([low, high]: Uint8Array): number {
  const sign = high & 128 ? -1 : 1;
  const exponent = (high >> 2) & 31;
  const fraction = ((high & 3) << 8) | low;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  if (exponent === 0) return sign * (fraction / 1024) * 2 ** -14;
  return sign * (1 + fraction / 1024) * 2 ** (exponent - 15);
}

function toMicros(raw: bigint, unit: string): bigint {
  if (unit === "MILLIS") return raw * 1000n;
  return unit === "NANOS" ? floorDivide(raw, 1000n) : raw;
}

/** Nanoseconds of the day, then the day. Spark's sums wrap around for far-off years, as it writes and as it reads. */
function int96Micros(bytes: Uint8Array): Int {
  const view = new DataView(bytes.buffer, bytes.byteOffset, 12);
  const days = BigInt(view.getInt32(8, true)) - EPOCH_JULIAN_DAY;
  return toInt(BigInt.asIntN(64, days * DAY_MICROS + view.getBigInt64(0, true) / 1000n));
}

function instantType<Raw>(micros: (raw: Raw) => Int, rebase?: (micros: Int) => Int): LeafType {
  return simple("timestamp", rebase ? (raw: Raw) => rebase(micros(raw)) : micros);
}

/** The old calendar is older than nanoseconds and times without a zone. */
function timestampType(unit: string, isInstant: boolean, calendar: Calendar): LeafType {
  const micros = (raw: bigint): Int => toInt(toMicros(raw, unit));
  if (!isInstant) return simple("timestamp_ntz", micros);
  return instantType(micros, unit === "NANOS" ? undefined : calendar.micros);
}

/** Spark has no type for it, and a bare number would mislead. */
function timeOfDay(unit: string): LeafType {
  const digits = { MILLIS: 3, MICROS: 6 }[unit] ?? 9;
  return simple("string", (raw: number | bigint) => {
    const seconds = Math.floor(Number(raw) / 10 ** digits);
    const clock = new Date(seconds * 1000).toISOString().slice(11, 19);
    const fraction = String(raw).padStart(digits, "0").slice(-digits);
    return `${clock}.${fraction}`.replace(/\.?0*$/, "");
  });
}

function integerType(bits: number, signed: boolean): LeafType {
  if (bits < 64) return NARROW_INTEGERS[`${signed ? "int" : "uint"}${bits}`];
  if (signed) return { ...simple("long", toInt), numbers: Float64Array };
  const type: DataType = { kind: "decimal", precision: 20, scale: 0 };
  return { ...typed(type, (raw: bigint) => toInt(BigInt.asUintN(64, raw))), numbers: Float64Array };
}

export function leafType(element: SchemaElement, calendar: Calendar = {}): LeafType {
  const { type, converted_type: converted = "", logical_type: logical } = element;
  if (logical?.type === "NULL") return simple("void", () => null);
  if (converted === "DECIMAL" || logical?.type === "DECIMAL") {
    const { precision = 10, scale = 0 } = logical?.type === "DECIMAL" ? logical : element;
    return typed({ kind: "decimal", precision, scale }, unscaled);
  }
  if (type === "INT96") return instantType(int96Micros, calendar.int96Micros);
  if (logical?.type === "TIMESTAMP")
    return timestampType(logical.unit, logical.isAdjustedToUTC, calendar);
  if (converted.startsWith("TIMESTAMP_"))
    return timestampType(converted.replace("TIMESTAMP_", ""), true, calendar);
  if (logical?.type === "TIME") return timeOfDay(logical.unit);
  if (converted.startsWith("TIME_")) return timeOfDay(converted.replace("TIME_", ""));
  if (converted === "DATE" || logical?.type === "DATE") return simple("date", calendar.days);
  if (/^(UTF8|ENUM|JSON)$/.test(converted) || /^(STRING|ENUM|JSON)$/.test(logical?.type ?? ""))
    return simple("string", text);
  if (logical?.type === "FLOAT16") return { ...simple("float", halfFloat), numbers: Float32Array };
  if (logical?.type === "INTEGER") return integerType(logical.bitWidth, logical.isSigned);
  const [, unsigned, bits] = /^(U?)INT_?(\d+)$/.exec(converted) ?? [];
  if (bits) return integerType(Number(bits), !unsigned);
  if (type === "INT32") return integerType(32, true);
  if (type === "INT64") return integerType(64, true);
  if (type === "BOOLEAN") return simple("boolean");
  if (type === "FLOAT") return { ...simple("float"), numbers: Float32Array };
  if (type === "DOUBLE") return { ...simple("double"), numbers: Float64Array };
  return simple("binary");
}
