// A page's values in Parquet's PLAIN encoding. For `content` that is a length and the bytes, so it costs a copy at most.
import type { Int } from "../../base/integers";
import type { List } from "../../table/types";
import type { Leaf } from "./schema";

/** Smaller values are copied together, which beats a system call's work for each piece. */
const LEAST_UNCOPIED_BYTES = 512;
const NO_LENGTH = "\0\0\0\0";

function encodeStrings(values: string[]): Uint8Array {
  // A partition column has one value for many rows.
  if (values.length > 1 && values.every((value) => value === values[0])) {
    const one = encodeStrings([values[0]]);
    return Buffer.allocUnsafe(one.length * values.length).fill(one);
  }
  if (!values.length) return new Uint8Array(0);
  // One call encodes them all, with room before each for its length.
  const text = NO_LENGTH + values.join(NO_LENGTH);
  const buffer = Buffer.from(text);
  const view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
  const isAscii = buffer.length === text.length;
  let at = 0;
  for (const value of values) {
    const length = isAscii ? value.length : Buffer.byteLength(value);
    view.setUint32(at, length, true);
    at += 4 + length;
  }
  return buffer;
}

/** Files are read end to end, each behind its length, so that they already are a page's body. */
function alreadyPlain(values: Uint8Array[]): Uint8Array | undefined {
  const { buffer, byteOffset } = values[0];
  const view = new DataView(buffer);
  let at = byteOffset - 4;
  for (const value of values) {
    const followsOn = at >= 0 && value.byteOffset === at + 4 && value.buffer === buffer;
    if (!followsOn || view.getUint32(at, true) !== value.length) return undefined;
    at += 4 + value.length;
  }
  return new Uint8Array(buffer, byteOffset - 4, at - byteOffset + 4);
}

function encodeBinaries(values: Uint8Array[]): Uint8Array[] {
  const plain = values.length && alreadyPlain(values);
  if (plain) return [plain];
  const room = values.reduce(
    (sum, { length }) => sum + 4 + (length < LEAST_UNCOPIED_BYTES ? length : 0),
    0,
  );
  const buffer = Buffer.allocUnsafe(room);
  const pieces: Uint8Array[] = [];
  let start = 0;
  let at = 0;
  for (const value of values) {
    at = buffer.writeUInt32LE(value.length, at);
    if (value.length < LEAST_UNCOPIED_BYTES) {
      buffer.set(value, at);
      at += value.length;
    } else {
      pieces.push(buffer.subarray(start, at), value);
      start = at;
    }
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
      // Two halves, which spares a bigint for each row.
      view.setUint32(i * 8, value, true);
      view.setInt32(i * 8 + 4, Math.floor(value / 2 ** 32), true);
    }
  }
  return new Uint8Array(view.buffer);
}

function encodeBooleans(values: boolean[]): Uint8Array {
  const bits = new Uint8Array(Math.ceil(values.length / 8));
  values.forEach((value, i) => {
    bits[i >> 3] |= Number(value) << (i & 7);
  });
  return bits;
}

/** Big-endian two's complement, in `byteCount` bytes each. */
function encodeWideDecimals(values: Int[], byteCount: number): Uint8Array {
  const hex = Array.from(values, (value) => {
    const unsigned = BigInt.asUintN(byteCount * 8, BigInt(value));
    return unsigned.toString(16).padStart(byteCount * 2, "0");
  });
  return Buffer.from(hex.join(""), "hex");
}

export function encodeValues({ element, type }: Leaf, values: List): Uint8Array[] {
  const bytesOf = ({ buffer }: ArrayBufferView): Uint8Array[] => [new Uint8Array(buffer)];
  switch (element.type) {
    case "BYTE_ARRAY":
      return type.kind === "string"
        ? [encodeStrings(values as string[])]
        : encodeBinaries(values as Uint8Array[]);
    case "INT64":
      return [encodeLongs(values as Int[])];
    case "INT32":
      return bytesOf(values instanceof Int32Array ? values : new Int32Array(values as number[]));
    case "FLOAT":
      return bytesOf(
        values instanceof Float32Array ? values : new Float32Array(values as number[]),
      );
    case "DOUBLE":
      return bytesOf(
        values instanceof Float64Array ? values : new Float64Array(values as number[]),
      );
    case "BOOLEAN":
      return [encodeBooleans(values as boolean[])];
    default:
      return [encodeWideDecimals(values as Int[], element.type_length!)];
  }
}
