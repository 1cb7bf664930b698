// A Parquet file's columns as Spark's types. Values arrive from hyparquet raw, and are interpreted here.
import type { SchemaElement, SchemaTree } from "hyparquet";
import { toInt } from "../../base/integers";
import { field, type DataType, type Field, type SimpleKind, type Value } from "../../table/types";

export interface ColumnType {
  type: DataType;
  /** From a value that is present. Groups arrive as objects whose keys are `rawName`s. */
  convert(raw: never): Value;
}

type Group = Record<string, unknown>;

const SIGNED_KINDS: Record<number, SimpleKind> = { 8: "byte", 16: "short", 32: "integer" };

/** Real names may hold dots or be `__proto__`, so hyparquet is given these instead. */
export function rawName(position: number): string {
  return `f${position}`;
}

function simple(
  kind: SimpleKind,
  convert: ColumnType["convert"] = (raw: Value) => raw,
): ColumnType {
  return { type: { kind }, convert };
}

function text(bytes: Uint8Array): string {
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

function timestampType(unit: string, isInstant: boolean): ColumnType {
  return simple(isInstant ? "timestamp" : "timestamp_ntz", (raw: bigint) =>
    toInt(toMicros(raw, unit)),
  );
}

/** Spark has no type for it, and a bare number would mislead. */
function timeOfDay(unit: string): ColumnType {
  const digits = { MILLIS: 3, MICROS: 6 }[unit] ?? 9;
  return simple("string", (raw: number | bigint) => {
    const seconds = Math.floor(Number(raw) / 10 ** digits);
    const clock = new Date(seconds * 1000).toISOString().slice(11, 19);
    const fraction = String(raw).padStart(digits, "0").slice(-digits);
    return `${clock}.${fraction}`.replace(/\.?0*$/, "");
  });
}

function integerType(bits: number, signed: boolean): ColumnType {
  if (bits === 64 && !signed)
    return {
      type: { kind: "decimal", precision: 20, scale: 0 },
      convert: (raw: bigint) => toInt(BigInt.asUintN(64, raw)),
    };
  if (bits === 32 && !signed) return simple("long", (raw: number) => raw >>> 0);
  if (bits === 64) return simple("long", toInt);
  // Spark has no unsigned types, so those take the next larger one.
  return simple(SIGNED_KINDS[signed ? bits : bits * 2]);
}

function leafType(element: SchemaElement): ColumnType {
  const { type, converted_type: converted = "", logical_type: logical } = element;
  if (logical?.type === "NULL") return simple("void", () => null);
  if (converted === "DECIMAL" || logical?.type === "DECIMAL") {
    const { precision = 10, scale = 0 } = logical?.type === "DECIMAL" ? logical : element;
    return { type: { kind: "decimal", precision, scale }, convert: unscaled };
  }
  if (type === "INT96") return timestampType("NANOS", true);
  if (logical?.type === "TIMESTAMP") return timestampType(logical.unit, logical.isAdjustedToUTC);
  if (converted.startsWith("TIMESTAMP_"))
    return timestampType(converted.replace("TIMESTAMP_", ""), true);
  if (logical?.type === "TIME") return timeOfDay(logical.unit);
  if (converted.startsWith("TIME_")) return timeOfDay(converted.replace("TIME_", ""));
  if (converted === "DATE" || logical?.type === "DATE") return simple("date");
  if (/^(UTF8|ENUM|JSON)$/.test(converted) || /^(STRING|ENUM|JSON)$/.test(logical?.type ?? ""))
    return simple("string", text);
  if (logical?.type === "FLOAT16") return simple("float", halfFloat);
  if (logical?.type === "INTEGER") return integerType(logical.bitWidth, logical.isSigned);
  const [, unsigned, bits] = /^(U?)INT_?(\d+)$/.exec(converted) ?? [];
  if (bits) return integerType(Number(bits), !unsigned);
  if (type === "INT32") return integerType(32, true);
  if (type === "INT64") return integerType(64, true);
  if (type === "BOOLEAN") return simple("boolean");
  if (type === "FLOAT") return simple("float");
  if (type === "DOUBLE") return simple("double");
  return simple("binary");
}

export function convertNullable({ convert }: ColumnType, raw: unknown): Value {
  return raw === null || raw === undefined ? null : convert(raw as never);
}

function listOf(
  item: ColumnType,
  itemsOf: (raw: never) => ArrayLike<unknown> | undefined,
): ColumnType {
  return {
    type: { kind: "array", element: item.type },
    convert: (raw) => Array.from(itemsOf(raw) ?? [], (each) => convertNullable(item, each)),
  };
}

/** The occurrences of the repeated group that a list or map holds. */
function occurrences(raw: Group): Group[] | undefined {
  return raw[rawName(0)] as Group[] | undefined;
}

function mapType(repeated: SchemaTree): ColumnType {
  const [key, value] = repeated.children.map(columnType);
  const pair = structType(repeated.children);
  return {
    type: { kind: "map", key: key.type, value: value.type },
    convert: listOf(pair, occurrences).convert,
  };
}

function listType(repeated: SchemaTree): ColumnType {
  // Old writers left out the middle level.
  const twoLevels = repeated.children.length !== 1 || /^array$|_tuple$/.test(repeated.element.name);
  if (twoLevels) return listOf(singleType(repeated), occurrences);
  return listOf(columnType(repeated.children[0]), (raw: Group) =>
    occurrences(raw)?.map((item) => item[rawName(0)]),
  );
}

function structType(children: SchemaTree[]): ColumnType {
  const parts = children.map(columnType);
  return {
    type: {
      kind: "struct",
      fields: parts.map(({ type }, i) => field(children[i].element.name, type)),
    },
    convert: (raw: Group) => parts.map((part, i) => convertNullable(part, raw[rawName(i)])),
  };
}

/** One occurrence of a node, whatever its repetition. */
function singleType({ element, children }: SchemaTree): ColumnType {
  if (!children.length) return leafType(element);
  const annotation = element.logical_type?.type ?? element.converted_type ?? "";
  const [repeated] = children;
  if (children.length === 1 && repeated.element.repetition_type === "REPEATED") {
    if (annotation.startsWith("MAP") && repeated.children.length === 2) return mapType(repeated);
    if (annotation === "LIST") return listType(repeated);
  }
  return structType(children);
}

export function columnType(node: SchemaTree): ColumnType {
  return node.element.repetition_type === "REPEATED"
    ? listOf(singleType(node), (raw) => raw)
    : singleType(node);
}

export function fieldsOf(root: SchemaTree): Field[] {
  return root.children.map((child) => field(child.element.name, columnType(child).type));
}
