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
  const [exponent, fraction] = [(high >> 2) & 31, ((high & 3) << 8) | low];
  const size =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : (fraction / 1024 + Number(exponent > 0)) * 2 ** (Math.max(exponent, 1) - 15);
  return high & 128 ? -size : size;
}

/** Spark has no type for it, and a bare number would mislead. */
function timeOfDay(unit: string): ColumnType {
  const digits = { MILLIS: 3, MICROS: 6 }[unit] ?? 9;
  return simple("string", (raw: number | bigint) => {
    const clock = new Date(Math.floor(Number(raw) / 10 ** digits) * 1000)
      .toISOString()
      .slice(11, 19);
    return `${clock}.${String(raw).padStart(digits, "0").slice(-digits)}`.replace(/\.?0*$/, "");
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
  return simple((["byte", "short", "integer"] as const)[Math.log2(bits) - (signed ? 3 : 2)]);
}

function leafType(element: SchemaElement): ColumnType {
  const { type, converted_type: converted = "", logical_type: logical } = element;
  if (logical?.type === "NULL") return simple("void", () => null);
  if (converted === "DECIMAL" || logical?.type === "DECIMAL") {
    const { precision = 10, scale = 0 } = logical?.type === "DECIMAL" ? logical : element;
    return { type: { kind: "decimal", precision, scale }, convert: unscaled };
  }
  if (type === "INT96")
    return simple("timestamp", (nanos: bigint) => toInt(floorDivide(nanos, 1000n)));
  if (logical?.type === "TIMESTAMP" || converted.startsWith("TIMESTAMP_")) {
    const { unit, isAdjustedToUTC } =
      logical?.type === "TIMESTAMP"
        ? logical
        : { unit: converted.slice(10), isAdjustedToUTC: true };
    const toMicros = (raw: bigint): Value =>
      toInt(unit === "MILLIS" ? raw * 1000n : unit === "NANOS" ? floorDivide(raw, 1000n) : raw);
    return simple(isAdjustedToUTC ? "timestamp" : "timestamp_ntz", toMicros);
  }
  if (logical?.type === "TIME" || converted.startsWith("TIME_"))
    return timeOfDay(logical?.type === "TIME" ? logical.unit : converted.slice(5));
  if (converted === "DATE" || logical?.type === "DATE") return simple("date");
  if (/^(UTF8|ENUM|JSON)$/.test(converted) || /^(STRING|ENUM|JSON)$/.test(logical?.type ?? ""))
    return simple("string", text);
  if (logical?.type === "FLOAT16") return simple("float", halfFloat);
  if (logical?.type === "INTEGER") return integerType(logical.bitWidth, logical.isSigned);
  const integer = /^(U?)INT_?(\d+)$/.exec(converted) ?? /^()INT(32|64)$/.exec(type!);
  if (integer) return integerType(Number(integer[2]), !integer[1]);
  return simple(
    type === "BOOLEAN"
      ? "boolean"
      : type === "FLOAT"
        ? "float"
        : type === "DOUBLE"
          ? "double"
          : "binary",
  );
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

/** One occurrence of a node, whatever its repetition. */
function singleType({ element, children }: SchemaTree): ColumnType {
  if (!children.length) return leafType(element);
  const annotation = element.logical_type?.type ?? element.converted_type ?? "";
  const [repeated] = children;
  const items = (raw: Group): Group[] | undefined => raw[rawName(0)] as Group[] | undefined;
  if (children.length === 1 && repeated.element.repetition_type === "REPEATED") {
    if (annotation.startsWith("MAP") && repeated.children.length === 2) {
      const [key, value] = repeated.children.map(columnType);
      return {
        type: { kind: "map", key: key.type, value: value.type },
        convert: listOf(singleType({ ...repeated, element: { name: "" } }), items).convert,
      };
    }
    if (annotation === "LIST") {
      // Old writers left out the middle level.
      const twoLevels =
        repeated.children.length !== 1 || /^array$|_tuple$/.test(repeated.element.name);
      if (twoLevels) return listOf(singleType(repeated), items);
      return listOf(columnType(repeated.children[0]), (raw: Group) =>
        items(raw)?.map((item) => item[rawName(0)]),
      );
    }
  }
  const parts = children.map(columnType);
  return {
    type: {
      kind: "struct",
      fields: parts.map(({ type }, i) => field(children[i].element.name, type)),
    },
    convert: (raw: Group) => parts.map((part, i) => convertNullable(part, raw[rawName(i)])),
  };
}

export function columnType(node: SchemaTree): ColumnType {
  return node.element.repetition_type === "REPEATED"
    ? listOf(singleType(node), (raw) => raw)
    : singleType(node);
}

export function fieldsOf(root: SchemaTree): Field[] {
  return root.children.map((child) => field(child.element.name, columnType(child).type));
}
