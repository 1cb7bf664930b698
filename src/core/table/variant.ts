// Parquet's variant encoding, plain and shredded, as the JSON text that Spark gives for it.
import { BinaryFileError } from "../base/errors";
import { toInt, type Int } from "../base/integers";
import { formatJsonTimestamp, formatTimestamp, microsToMs } from "../base/time/timestamps";
import { UTC, type Zone } from "../base/time/zone";
import { quote } from "./json";
import { formatValue } from "./text";
import { mapItems, type DataType, type Field, type List, type Value } from "./types";

/** What all the parts of one variant share. */
interface Context {
  /** Holds the names of the fields. */
  metadata: Buffer;
  zone: Zone;
}

type Member = [name: string, json: string];

const BasicType = { Primitive: 0, ShortString: 1, Object: 2, Array: 3 } as const;
const DEEPEST = 1000;

function asBuffer(bytes: Value): Buffer {
  const { buffer, byteOffset, length } = bytes as Uint8Array;
  return Buffer.from(buffer, byteOffset, length);
}

function slice(bytes: Buffer, start: number, length: number): Buffer {
  if (length < 0 || start + length > bytes.length) throw new RangeError();
  return bytes.subarray(start, start + length);
}

function scalarJson(value: Value, type: DataType, zone: Zone): string {
  if (type.kind === "binary") return `"${asBuffer(value).toString("base64")}"`;
  const text = formatValue(value, type, zone);
  switch (type.kind) {
    case "string":
    case "date":
    case "timestamp_ntz":
      return quote(text);
    case "timestamp": {
      const isUtc = !zone(microsToMs(value as Int));
      return `"${text}${isUtc ? "+00:00" : formatJsonTimestamp(value as Int, zone).slice(-6)}"`;
    }
    case "decimal":
      return type.scale ? text.replace(/\.?0*$/, "") : text;
    default:
      return typeof value === "number" && !Number.isFinite(value) ? `"${text}"` : text;
  }
}

function signed(bytes: Buffer, length: number): Int {
  const hex = Buffer.from(slice(bytes, 0, length))
    .reverse()
    .toString("hex");
  return toInt(BigInt.asIntN(length * 8, BigInt(`0x${hex}`)));
}

function decimal(bytes: Buffer, length: number): [Value, DataType] {
  const type: DataType = { kind: "decimal", precision: 38, scale: bytes.readUInt8(0) };
  return [signed(bytes.subarray(1), length), type];
}

function sized(bytes: Buffer): Buffer {
  return slice(bytes, 4, bytes.readUInt32LE(0));
}

function nanosAsMicros(bytes: Buffer): Int {
  const nanos = bytes.readBigInt64LE(0);
  return toInt((nanos - (nanos < 0n ? 999n : 0n)) / 1000n);
}

function uuid(bytes: Buffer): string {
  const hex = slice(bytes, 0, 16).toString("hex");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** By the number of the type, from 1 on; 0 is null. Each is given the bytes after the header. */
const PRIMITIVES: Record<number, ((bytes: Buffer) => [Value, DataType]) | undefined> = {
  1: () => [true, { kind: "boolean" }],
  2: () => [false, { kind: "boolean" }],
  3: (bytes) => [bytes.readInt8(0), { kind: "long" }],
  4: (bytes) => [bytes.readInt16LE(0), { kind: "long" }],
  5: (bytes) => [bytes.readInt32LE(0), { kind: "long" }],
  6: (bytes) => [signed(bytes, 8), { kind: "long" }],
  7: (bytes) => [bytes.readDoubleLE(0), { kind: "double" }],
  8: (bytes) => decimal(bytes, 4),
  9: (bytes) => decimal(bytes, 8),
  10: (bytes) => decimal(bytes, 16),
  11: (bytes) => [bytes.readInt32LE(0), { kind: "date" }],
  12: (bytes) => [signed(bytes, 8), { kind: "timestamp" }],
  13: (bytes) => [signed(bytes, 8), { kind: "timestamp_ntz" }],
  14: (bytes) => [bytes.readFloatLE(0), { kind: "float" }],
  15: (bytes) => [sized(bytes), { kind: "binary" }],
  16: (bytes) => [sized(bytes).toString(), { kind: "string" }],
  17: (bytes) => [formatTimestamp(signed(bytes, 8), UTC).slice(11), { kind: "string" }],
  18: (bytes) => [nanosAsMicros(bytes), { kind: "timestamp" }],
  19: (bytes) => [nanosAsMicros(bytes), { kind: "timestamp_ntz" }],
  20: (bytes) => [uuid(bytes), { kind: "string" }],
};

function fieldName(metadata: Buffer, id: number): string {
  const width = (metadata.readUInt8(0) >> 6) + 1;
  const count = metadata.readUIntLE(1, width);
  if (id >= count) throw new RangeError();
  const start = metadata.readUIntLE(1 + (id + 1) * width, width);
  const end = metadata.readUIntLE(1 + (id + 2) * width, width);
  return slice(metadata, 1 + (count + 2) * width + start, end - start).toString();
}

/** The items of an array, or the fields of an object with their ids. */
function partsOf(bytes: Buffer): { id: number; part: Buffer }[] {
  const isObject = (bytes[0] & 3) === BasicType.Object;
  const header = bytes[0] >> 2;
  const offsetWidth = (header & 3) + 1;
  const idWidth = isObject ? ((header >> 2) & 3) + 1 : 0;
  const countWidth = header & (isObject ? 16 : 4) ? 4 : 1;
  const count = bytes.readUIntLE(1, countWidth);
  const ids = 1 + countWidth;
  const offsets = ids + count * idWidth;
  const offsetAt = (i: number): number => bytes.readUIntLE(offsets + i * offsetWidth, offsetWidth);
  const data = slice(bytes, offsets + (count + 1) * offsetWidth, offsetAt(count));
  const starts = Array.from({ length: count }, (_, i) => offsetAt(i));
  // Fields may be stored in any order. Parts that overlapped could unfold without bound.
  const sorted = [...starts, data.length].sort((a, b) => a - b);
  const ends = new Map(sorted.map((start, i) => [start, sorted[i + 1]]));
  if (ends.size <= count) throw new RangeError();
  return starts.map((start, i) => ({
    id: isObject ? bytes.readUIntLE(ids + i * idWidth, idWidth) : i,
    part: data.subarray(start, ends.get(start)),
  }));
}

function membersOf(bytes: Buffer, context: Context, depth: number): Member[] {
  if ((bytes[0] & 3) !== BasicType.Object) throw new RangeError();
  return partsOf(bytes).map(({ id, part }) => [
    fieldName(context.metadata, id),
    encodedJson(part, context, depth + 1),
  ]);
}

function objectJson(members: Member[]): string {
  return `{${members.map(([name, json]) => `${quote(name)}:${json}`).join()}}`;
}

function encodedJson(bytes: Buffer, context: Context, depth = 0): string {
  if (depth > DEEPEST) throw new RangeError();
  const header = bytes.readUInt8(0) >> 2;
  switch (bytes[0] & 3) {
    case BasicType.ShortString:
      return quote(slice(bytes, 1, header).toString());
    case BasicType.Object:
      return objectJson(membersOf(bytes, context, depth));
    case BasicType.Array: {
      const items = partsOf(bytes).map(({ part }) => encodedJson(part, context, depth + 1));
      return `[${items.join()}]`;
    }
    default: {
      if (!header) return "null";
      const primitive = PRIMITIVES[header];
      if (!primitive) throw new RangeError();
      return scalarJson(...primitive(bytes.subarray(1)), context.zone);
    }
  }
}

function fieldsOf(type: DataType): Field[] {
  return type.kind === "struct" ? type.fields : [];
}

/** From a struct of `value`, `typed_value` or both. Undefined if it has neither, as for a field that an object lacks. */
function storedJson(struct: Value, type: DataType, context: Context): string | undefined {
  const fields = fieldsOf(type);
  const typedAt = fields.findIndex(({ name }) => name === "typed_value");
  const typed = (struct as Value[] | null)?.[typedAt] ?? null;
  const encoded = (struct as Value[] | null)?.[fields.findIndex(({ name }) => name === "value")];
  if (typed === null) return encoded ? encodedJson(asBuffer(encoded), context) : undefined;

  const shape = fields[typedAt].type;
  if (shape.kind === "array")
    return `[${mapItems(typed as List, (item) => storedJson(item, shape.element, context) ?? "null").join()}]`;
  if (shape.kind !== "struct") return scalarJson(typed, shape, context.zone);
  const members = encoded ? membersOf(asBuffer(encoded), context, 0) : [];
  for (const [i, field] of shape.fields.entries()) {
    const json = storedJson((typed as Value[])[i], field.type, context);
    if (json !== undefined) members.push([field.name, json]);
  }
  return objectJson(members.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** How to read a stored struct as a variant; undefined if it is not laid out as one. */
export function variantReader(type: DataType, zone: Zone): ((struct: Value) => string) | undefined {
  const fields = fieldsOf(type);
  const metadataAt = fields.findIndex(({ name }) => name === "metadata");
  if (fields[metadataAt]?.type.kind !== "binary" || fields.length < 2) return undefined;
  return (struct) => {
    try {
      const metadata = asBuffer((struct as Value[])[metadataAt] ?? new Uint8Array());
      if ((metadata[0] & 15) !== 1) throw new RangeError();
      return storedJson(struct, type, { metadata, zone }) ?? "null";
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new BinaryFileError("it holds a variant that is malformed");
    }
  };
}

export function holdsVariant(type: DataType): boolean {
  if (type.kind === "struct") return type.fields.some((field) => holdsVariant(field.type));
  if (type.kind === "array") return holdsVariant(type.element);
  return type.kind === "map" ? holdsVariant(type.value) : type.kind === "variant";
}

/** The type with text in place of each variant, which is what its values already are. */
export function withVariantsAsText(type: DataType): DataType {
  if (type.kind === "variant") return { kind: "string" };
  if (type.kind === "array") return { ...type, element: withVariantsAsText(type.element) };
  if (type.kind === "map") return { ...type, value: withVariantsAsText(type.value) };
  if (type.kind !== "struct") return type;
  const fields = type.fields.map((field) => ({ ...field, type: withVariantsAsText(field.type) }));
  return { ...type, fields };
}
