// Version 1 data pages with PLAIN values. For `content` that is a length and the bytes, so it costs a copy at most.
import type { Statistics } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import type { Int } from "../../base/integers";
import { hasHighCharacters } from "../../base/textOrder";
import { compareValues } from "../../table/order";
import type { Value } from "../../table/types";
import type { Leaf, Shredded } from "./schema";

const PAGE_BYTES = 1 << 20;
/** Smaller values are copied together, which beats a system call's work for each piece. */
const LEAST_UNCOPIED_BYTES = 512;
export const LONGEST_BOUND = 1024;

export interface Page {
  values: Value[];
  rowCount: number;
  levelCount: number;
  /** Absent for a top-level column without nulls, whose levels are all alike. */
  levels?: Shredded;
}

export function pageHeader(levelCount: number, rawSize: number, storedSize: number): Uint8Array {
  const writer = new ByteWriter(64);
  writePageHeader(writer, {
    type: "DATA_PAGE",
    uncompressed_page_size: rawSize,
    compressed_page_size: storedSize,
    data_page_header: {
      num_values: levelCount,
      encoding: "PLAIN",
      definition_level_encoding: "RLE",
      repetition_level_encoding: "RLE",
    },
  });
  return writer.getBytes();
}

export function encodeLevels(
  { maxDefinition, maxRepetition }: Leaf,
  { levels, levelCount }: Page,
): Uint8Array {
  const writer = new ByteWriter(64);
  for (const [each, most] of [
    [levels?.repetitions, maxRepetition],
    [levels?.definitions, maxDefinition],
  ] as const) {
    if (!most) continue;
    const start = writer.index;
    writer.appendUint32(0);
    if (each) writeRleBitPackedHybrid(writer, each, 32 - Math.clz32(most));
    else {
      // One run: its length, and its value.
      writer.appendVarInt(levelCount * 2);
      writer.appendUint8(most);
    }
    writer.view.setUint32(start, writer.index - start - 4, true);
  }
  return writer.getBytes();
}

function encodeStrings(values: string[]): Uint8Array {
  const sizeOf = (value: string): number => 4 + value.length * 3;
  // A partition column has one value for many rows.
  if (values.length > 1 && values.every((value) => value === values[0])) {
    const one = encodeStrings([values[0]]);
    return Buffer.allocUnsafe(one.length * values.length).fill(one);
  }
  const buffer = Buffer.allocUnsafe(values.reduce((sum, value) => sum + sizeOf(value), 0));
  let at = 0;
  for (const value of values) {
    const length = buffer.write(value, at + 4);
    at = buffer.writeUInt32LE(length, at) + length;
  }
  return buffer.subarray(0, at);
}

/** Files are read end to end, each behind its length, so that they already are a page's body. */
function alreadyPlain(values: Uint8Array[]): Uint8Array | undefined {
  const { buffer, byteOffset } = values[0];
  const view = new DataView(buffer);
  let at = byteOffset - 4;
  for (const value of values) {
    if (
      at < 0 ||
      value.byteOffset !== at + 4 ||
      value.buffer !== buffer ||
      view.getUint32(at, true) !== value.length
    )
      return undefined;
    at += 4 + value.length;
  }
  return new Uint8Array(buffer, byteOffset - 4, at - byteOffset + 4);
}

function encodeBinaries(values: Uint8Array[]): Uint8Array[] {
  const plain = values.length && alreadyPlain(values);
  if (plain) return [plain];
  const buffer = Buffer.allocUnsafe(
    values.reduce((sum, { length }) => sum + 4 + (length < LEAST_UNCOPIED_BYTES ? length : 0), 0),
  );
  const pieces: Uint8Array[] = [];
  let [start, at] = [0, 0];
  for (const value of values) {
    at = buffer.writeUInt32LE(value.length, at);
    if (value.length >= LEAST_UNCOPIED_BYTES)
      pieces.push(buffer.subarray(start, (start = at)), value);
    else buffer.set(value, (at += value.length) - value.length);
  }
  pieces.push(buffer.subarray(start, at));
  return pieces;
}

function encodeLongs(values: Int[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * 8));
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value === "bigint") view.setBigInt64(i * 8, value, true);
    else {
      view.setUint32(i * 8, value, true);
      view.setInt32(i * 8 + 4, Math.floor(value / 2 ** 32), true);
    }
  }
  return new Uint8Array(view.buffer);
}

export function encodeValues({ element, type }: Leaf, values: Value[]): Uint8Array[] {
  const bytesOf = ({ buffer }: ArrayBufferView): Uint8Array[] => [new Uint8Array(buffer)];
  switch (element.type) {
    case "BYTE_ARRAY":
      return type.kind === "string"
        ? [encodeStrings(values as string[])]
        : encodeBinaries(values as Uint8Array[]);
    case "INT64":
      return [encodeLongs(values as Int[])];
    case "INT32":
      return bytesOf(Int32Array.from(values as number[]));
    case "FLOAT":
      return bytesOf(Float32Array.from(values as number[]));
    case "DOUBLE":
      return bytesOf(Float64Array.from(values as number[]));
    case "BOOLEAN": {
      const bits = new Uint8Array(Math.ceil(values.length / 8));
      values.forEach((value, i) => (bits[i >> 3] |= Number(value) << (i & 7)));
      return [bits];
    }
    default: {
      const digits = element.type_length! * 2;
      const hex = values.map((value) =>
        BigInt.asUintN(digits * 4, BigInt(value as Int))
          .toString(16)
          .padStart(digits, "0"),
      );
      return [Buffer.from(hex.join(""), "hex")];
    }
  }
}

function plainSize(value: Value): number {
  return 4 + (value as string | Uint8Array).length;
}

function densePage({ element }: Leaf, column: Value[], start: number): Page {
  const sized = element.type === "BYTE_ARRAY";
  let end = sized ? start : start + PAGE_BYTES / 8;
  for (let bytes = 0; sized && end < column.length && bytes < PAGE_BYTES; end++)
    bytes += plainSize(column[end]);
  const values = column.slice(start, end);
  return { values, levelCount: values.length, rowCount: values.length };
}

function shreddedPage(leaf: Leaf, column: Value[], start: number): Page {
  const levels: Shredded = { values: [], definitions: [], repetitions: [] };
  const { values } = levels;
  let row = start;
  for (let bytes = 0, counted = 0; row < column.length && bytes < PAGE_BYTES; row++) {
    leaf.shred(column[row], levels, 0);
    for (; counted < values.length; counted++)
      bytes += leaf.element.type === "BYTE_ARRAY" ? plainSize(values[counted]) : 8;
  }
  return { values, levels, levelCount: levels.definitions.length, rowCount: row - start };
}

/** Cuts one column of a row group into pages of about a megabyte, each of whole rows. */
export function toPages(leaf: Leaf, column: Value[]): Page[] {
  const pageFrom = leaf.path.length === 1 && !column.includes(null) ? densePage : shreddedPage;
  const pages: Page[] = [];
  for (let row = 0; row < column.length; row += pages.at(-1)!.rowCount)
    pages.push(pageFrom(leaf, column, row));
  return pages;
}

/** The least and the greatest. Sorting is the engine's own, and takes one pass over paths that are in order. */
function boundsOf(values: Value[]): Value[] {
  if (values.length < 2) return values;
  let sorted: ArrayLike<Value>;
  if (typeof values[0] === "number" && values.every(Number.isFinite))
    sorted = new Float64Array(values as number[]).sort();
  else if (typeof values[0] === "string" && !hasHighCharacters(values.join("")))
    sorted = values.toSorted();
  else sorted = values.toSorted(compareValues);
  return [sorted[0], sorted[sorted.length - 1]];
}

/** Bounds for every column but binary ones, which would copy whole files into the footer. */
export function statisticsOf({ type }: Leaf, pages: Page[]): Statistics | undefined {
  if (type.kind === "binary") return undefined;
  const nulls = pages.reduce((sum, { values, levelCount }) => sum + levelCount - values.length, 0);
  let [min = null, max = min] = boundsOf(pages.flatMap(({ values }) => boundsOf(values)));
  const counts = { null_count: BigInt(nulls) };
  const tooLong = (bound: Value): boolean =>
    typeof bound === "string" && Buffer.byteLength(bound) > LONGEST_BOUND;
  // NaN sorts last, and readers disagree on bounds that hold one.
  if (max === null || Number.isNaN(max) || tooLong(min) || tooLong(max)) return counts;
  if (type.kind === "decimal") [min, max] = [BigInt(min as Int), BigInt(max as Int)];
  if (min === 0 && (type.kind === "double" || type.kind === "float")) min = -0;
  return { ...counts, min_value: min as string, max_value: (max === 0 ? 0 : max) as string };
}
