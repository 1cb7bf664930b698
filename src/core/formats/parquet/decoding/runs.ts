// Parquet's mix of repeated and bit-packed runs, which holds levels, dictionary indices and booleans.
import { readVarInt } from "hyparquet/src/thrift.js";

type Integers = Uint8Array | Uint32Array;

export const ENDS_EARLY = "a page ends before its last value";

export function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/** Fills `output` with numbers of `width` bits each, lowest bit first. */
function unpack(
  bytes: Uint8Array,
  at: number,
  width: number,
  output: Integers,
  from: number,
  to: number,
): void {
  if (width === 8) return output.set(bytes.subarray(at, at + to - from), from);
  const mask = ~(-2 << (width - 1));
  let bit = 0;
  for (let i = from; i < to; i++) {
    let value = bytes[at] >>> bit;
    for (let taken = 8 - bit, next = at + 1; taken < width; taken += 8)
      value |= bytes[next++] << taken;
    output[i] = value & mask;
    bit += width;
    at += bit >> 3;
    bit &= 7;
  }
}

/** Fills `output`. hyparquet's own decoder fails on wide values, and reads on past the end of `bytes`. */
export function readRuns<Output extends Integers>(
  bytes: Uint8Array,
  width: number,
  output: Output,
): Output {
  if (width > 32) throw new Error(`a page has values of ${width} bits`);
  if (!width) return output.fill(0) as Output;
  const reader = readerOf(bytes);
  for (let done = 0; done < output.length;) {
    if (reader.offset >= bytes.length) throw new Error(ENDS_EARLY);
    const header = readVarInt(reader) >>> 0;
    const isPacked = header % 2 === 1;
    const length = isPacked ? (header >>> 1) * 8 : header >>> 1;
    const end = Math.min(done + length, output.length);
    const size = Math.ceil(((isPacked ? end - done : 1) * width) / 8);
    if (reader.offset + size > bytes.length) throw new Error(ENDS_EARLY);
    if (isPacked) unpack(bytes, reader.offset, width, output, done, end);
    else {
      let value = 0;
      for (let i = 0; i < size; i++) value |= bytes[reader.offset + i] << (8 * i);
      output.fill(value, done, end);
    }
    reader.offset += size;
    done = end;
  }
  return output;
}

/** The packing that the earliest writers used for levels: no runs, and the highest bit first. */
export function readOldPacking(bytes: Uint8Array, width: number, output: Uint8Array): Uint8Array {
  if (output.length * width > bytes.length * 8) throw new Error(ENDS_EARLY);
  for (let i = 0, bit = 0; i < output.length; i++) {
    let value = 0;
    for (const end = bit + width; bit < end; bit++)
      value = (value << 1) | ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
    output[i] = value;
  }
  return output;
}
