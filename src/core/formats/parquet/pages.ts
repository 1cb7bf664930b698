// Version 1 data pages with PLAIN values. For `content` that is a length and the bytes, so it costs a copy at most.
import type { Statistics } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { compareValues } from "../../table/order";
import type { Int, Value } from "../../table/types";
import type { Leaf, Shredded } from "./schema";

const PAGE_BYTES = 1 << 20;
/** Smaller values are copied together, which beats a system call's work for each piece. */
const LEAST_UNCOPIED_BYTES = 512;
export const LONGEST_BOUND = 1024;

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
  { definitions, repetitions }: Shredded,
): Uint8Array {
  const writer = new ByteWriter(64);
  for (const [levels, most] of [
    [repetitions, maxRepetition],
    [definitions, maxDefinition],
  ] as const) {
    if (!most) continue;
    const start = writer.index;
    writer.appendUint32(0);
    const length = writeRleBitPackedHybrid(writer, levels, 32 - Math.clz32(most));
    writer.view.setUint32(start, length, true);
  }
  return writer.getBytes();
}

function encodeStrings(values: string[]): Uint8Array {
  const buffer = Buffer.allocUnsafe(values.reduce((sum, value) => sum + 4 + value.length * 3, 0));
  let at = 0;
  for (const value of values) {
    const length = buffer.write(value, at + 4);
    at = buffer.writeUInt32LE(length, at) + length;
  }
  return buffer.subarray(0, at);
}

function encodeBinaries(values: Uint8Array[]): Uint8Array[] {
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
  const buffer = Buffer.allocUnsafe(values.length * 8);
  values.forEach((value, i) => {
    if (typeof value === "bigint") return buffer.writeBigInt64LE(value, i * 8);
    buffer.writeUInt32LE(value >>> 0, i * 8);
    return buffer.writeInt32LE(Math.floor(value / 2 ** 32), i * 8 + 4);
  });
  return buffer;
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

/** Cuts one column of a row group into pages of about a megabyte, each of whole rows. */
export function* shredPages(leaf: Leaf, column: Value[]): Generator<Shredded> {
  const sized = leaf.element.type === "BYTE_ARRAY";
  for (let row = 0; row < column.length;) {
    const page: Shredded = { values: [], definitions: [], repetitions: [] };
    for (let bytes = 0, counted = 0; row < column.length && bytes < PAGE_BYTES; row++) {
      leaf.shred(column[row], page, 0);
      for (; counted < page.values.length; counted++)
        bytes += sized ? (page.values[counted] as string).length + 4 : 8;
    }
    yield page;
  }
}

/** Bounds for every column but binary ones, which would copy whole files into the footer. */
export function statisticsOf({ type }: Leaf, pages: Shredded[]): Statistics | undefined {
  if (type.kind === "binary") return undefined;
  let [min, max, nulls]: [Value, Value, number] = [null, null, 0];
  for (const { values, definitions } of pages) {
    nulls += definitions.length - values.length;
    for (const value of values) {
      if (max === null || compareValues(value, max) > 0) [min, max] = [min ?? value, value];
      else if (compareValues(value, min) < 0) min = value;
    }
  }
  const counts = { null_count: BigInt(nulls) };
  const tooLong = (bound: Value): boolean =>
    typeof bound === "string" && Buffer.byteLength(bound) > LONGEST_BOUND;
  // NaN sorts last, and readers disagree on bounds that hold one.
  if (max === null || Number.isNaN(max) || tooLong(min) || tooLong(max)) return counts;
  if (type.kind === "decimal") [min, max] = [BigInt(min as Int), BigInt(max as Int)];
  if (min === 0 && (type.kind === "double" || type.kind === "float")) min = -0;
  return { ...counts, min_value: min as string, max_value: (max === 0 ? 0 : max) as string };
}
