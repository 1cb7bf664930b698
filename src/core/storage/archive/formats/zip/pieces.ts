// Unpacks one member piece by piece, in bounded memory.
import { Readable, pipeline } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import { BadArchive } from "../../common/format";
import { inflated64 } from "./deflate64";
import { Damage, Method, type Packed } from "./packed";
import type { Source } from "./records";

/** Reads grow from the first size to the second, so that a look at a member's start is cheap. */
const FIRST_READ_BYTES = 64 << 10;
const READ_BYTES = 4 << 20;
const PIECE_BYTES = 256 << 10;

async function* storedPieces(file: Source, start: number, end: number): AsyncGenerator<Uint8Array> {
  let length = FIRST_READ_BYTES;
  for (let at = start; at < end;) {
    const next = Math.min(end, at + length);
    yield await file.read(at, next);
    at = next;
    length = Math.min(READ_BYTES, length * 4);
  }
}

export function isZlibError(error: unknown): boolean {
  return String((error as NodeJS.ErrnoException).code).startsWith("Z_");
}

async function* inflated(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const inflater = createInflateRaw({ chunkSize: PIECE_BYTES });
  // A failure of the source comes out of the inflater.
  pipeline(Readable.from(pieces, { objectMode: false, highWaterMark: 0 }), inflater, () => {});
  try {
    yield* inflater;
  } catch (error) {
    throw isZlibError(error) ? new BadArchive(Damage.Data) : error;
  }
}

/** Never gives more than the declared size. The checksum is judged after the last piece. */
export async function* unpackedPieces(
  file: Source,
  dataAt: number,
  packed: Packed,
): AsyncGenerator<Uint8Array, void> {
  const stored = storedPieces(file, dataAt, dataAt + packed.storedSize);
  const isPlain = packed.method === Method.Stored || !packed.storedSize;
  const inflate = packed.method === Method.Deflate64 ? inflated64 : inflated;
  let size = 0;
  let checksum = 0;
  for await (const piece of isPlain ? stored : inflate(stored)) {
    size += piece.length;
    if (size > packed.size) throw new BadArchive(Damage.Size);
    checksum = crc32(piece, checksum);
    yield piece;
  }
  if (size !== packed.size) throw new BadArchive(Damage.Size);
  if (checksum !== packed.checksum) throw new BadArchive(Damage.Checksum);
}
