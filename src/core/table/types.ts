import type { Int } from "../base/integers";

export type SimpleKind =
  | "string"
  | "binary"
  | "boolean"
  | "byte"
  | "short"
  | "integer"
  | "long"
  | "float"
  | "double"
  | "date"
  | "timestamp"
  | "timestamp_ntz"
  | "void";

/** A Spark SQL type. */
export type DataType =
  | { kind: SimpleKind }
  | { kind: "variant" }
  | { kind: "decimal"; precision: number; scale: number }
  | { kind: "struct"; fields: Field[] }
  | { kind: "array"; element: DataType }
  | { kind: "map"; key: DataType; value: DataType };

export interface Field {
  name: string;
  type: DataType;
  nullable: boolean;
  metadata?: Record<string, unknown>;
}

/** Binary content too large to hold. Only a reader that asks for streaming gets one. */
export interface LargeBytes {
  length: number;
  /** Each chunk is valid until the next. Throws if the file no longer has `length` bytes. */
  chunks(): AsyncIterable<Uint8Array>;
}

/**
 * A list of numbers without nulls, at their own size. Bytes are clamped, so that they are not taken for a binary value.
 * Any list may also come as an array.
 */
export type NumberList =
  | Uint8ClampedArray
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

/** A value of an array type. The `map` of a `NumberList` would force its results into numbers: use `mapItems`. */
export type List = Value[] | NumberList;

/**
 * A cell. Dates are days, timestamps are microseconds and decimals are unscaled integers.
 * A struct is its fields' values in order, a map is a list of `[key, value]`, and a variant is its JSON text.
 */
export type Value = null | boolean | Int | string | Uint8Array | LargeBytes | NumberList | Value[];

export function isNumberList(value: unknown): value is NumberList {
  return ArrayBuffer.isView(value) && !(value instanceof Uint8Array);
}

export function mapItems<Result>(list: List, change: (item: Value) => Result): Result[] {
  const results = new Array<Result>(list.length);
  for (let i = 0; i < list.length; i++) results[i] = change(list[i]);
  return results;
}

export function field(name: string, type: SimpleKind | DataType, nullable = true): Field {
  return { name, type: typeof type === "string" ? { kind: type } : type, nullable };
}

export function typeName(type: DataType): string {
  return type.kind === "decimal" ? `decimal(${type.precision},${type.scale})` : type.kind;
}

/** The whole type on one line: `struct<a:long,b:array<string>>`. */
export function typeSignature(type: DataType): string {
  if (type.kind === "array") return `array<${typeSignature(type.element)}>`;
  if (type.kind === "map") return `map<${typeSignature(type.key)},${typeSignature(type.value)}>`;
  if (type.kind !== "struct") return typeName(type);
  return `struct<${type.fields.map(({ name, type }) => `${name}:${typeSignature(type)}`).join(",")}>`;
}

export function holdsBinary(type: DataType): boolean {
  if (type.kind === "struct") return type.fields.some((child) => holdsBinary(child.type));
  if (type.kind === "array") return holdsBinary(type.element);
  return type.kind === "map" ? holdsBinary(type.value) : type.kind === "binary";
}

/** Whether one value of the type may be as large as a file. */
export function holdsBulk(type: DataType): boolean {
  if (type.kind === "struct") return type.fields.some((child) => holdsBulk(child.type));
  return !isScalar(type);
}

/** Whether values of the type can be compared and sorted. */
export function isScalar(type: DataType): boolean {
  return !["struct", "array", "map", "binary", "variant"].includes(type.kind);
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
