// The values of a page as they are stored, in each encoding that needs no dictionary.
import type { Encoding, SchemaElement } from "hyparquet";
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from "hyparquet/src/delta.js";
import { byteStreamSplit } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { readVarInt, readZigZagBigInt } from "hyparquet/src/thrift.js";
import { ENDS_EARLY, readerOf, readRuns } from "./runs";
import { Unsupported } from "./unsupported";

/** An INT96 is its twelve bytes. */
export type Stored = ArrayLike<boolean | number | bigint | Uint8Array>;

type Reader = ReturnType<typeof readerOf>;

/** DuckDB writes the first of its unsigned 32-bit integers with 33 bits. */
function startsWithin32Bits(start: Reader): boolean {
  const reader = { ...start };
  for (let size = 0; size < 3; size++) readVarInt(reader);
  const first = readZigZagBigInt(reader);
  return first === BigInt.asIntN(32, first);
}

function readDeltas(reader: Reader, count: number, { type }: SchemaElement): Stored {
  const isNarrow = type === "INT32" && startsWithin32Bits(reader);
  const values = isNarrow ? new Int32Array(count) : new BigInt64Array(count);
  deltaBinaryUnpack(reader, count, values);
  if (isNarrow || type === "INT64") return values;
  const halves = new Int32Array(values.buffer);
  return new Int32Array(count).map((_, i) => halves[i * 2]);
}

function readBooleanRuns({ view }: Reader, count: number): Stored {
  const afterLength = new Uint8Array(view.buffer, view.byteOffset + 4, view.byteLength - 4);
  return Array.from(readRuns(afterLength, 1, new Uint8Array(count)), Boolean);
}

function byteArrays(decode: typeof deltaByteArray): (reader: Reader, count: number) => Stored {
  return (reader, count) => {
    const values = new Array<Uint8Array>(count);
    decode(reader, count, values);
    return values;
  };
}

const DECODERS: Partial<
  Record<Encoding, (reader: Reader, count: number, element: SchemaElement) => Stored>
> = {
  PLAIN: (reader, count, { type, type_length }) =>
    type === "INT96"
      ? readPlain(reader, "FIXED_LEN_BYTE_ARRAY", count, 12)
      : readPlain(reader, type!, count, type_length),
  RLE: readBooleanRuns,
  DELTA_BINARY_PACKED: readDeltas,
  DELTA_LENGTH_BYTE_ARRAY: byteArrays(deltaLengthByteArray),
  DELTA_BYTE_ARRAY: byteArrays(deltaByteArray),
  BYTE_STREAM_SPLIT: (reader, count, { type, type_length }) =>
    byteStreamSplit(reader, count, type!, type_length),
};

export function readStored(
  bytes: Uint8Array,
  encoding: Encoding,
  count: number,
  element: SchemaElement,
): Stored {
  if (!count) return [];
  const decode = DECODERS[encoding];
  if (!decode) throw new Unsupported(`values in ${encoding ?? "an unknown"} encoding`);
  const reader = readerOf(bytes);
  const values = decode(reader, count, element);
  // Some writers leave out the padding after the last delta.
  if (reader.offset > bytes.length && encoding !== "DELTA_BINARY_PACKED")
    throw new Error(ENDS_EARLY);
  return values;
}
