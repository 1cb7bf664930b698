// Inflates small members whose stored bytes are at hand.
import { constants, gunzipSync, inflateRawSync } from "node:zlib";
import { BadArchive } from "../../common/format";
import { Damage, type Packed } from "./packed";
import { isZlibError } from "./pieces";

export interface Deflated {
  packed: Packed;
  stored: Uint8Array;
}

const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
const GZIP_TRAILER_BYTES = 8;

/** One buffer for the result, and a stop as soon as that is too small. */
function limitedTo(size: number): { chunkSize: number; maxOutputLength: number } {
  return { chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK), maxOutputLength: size || 1 };
}

function inflateOne({ packed, stored }: Deflated): Uint8Array | BadArchive {
  try {
    return inflateRawSync(stored, limitedTo(packed.size));
  } catch (error) {
    if (isZlibError(error)) return new BadArchive(Damage.Data);
    if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE") throw error;
    return new BadArchive(Damage.Size);
  }
}

function asGzip(members: Deflated[]): Buffer {
  const frameBytes = GZIP_HEADER.length + GZIP_TRAILER_BYTES;
  const length = members.reduce((sum, { stored }) => sum + frameBytes + stored.length, 0);
  const gzip = Buffer.allocUnsafe(length);
  let at = 0;
  for (const { packed, stored } of members) {
    gzip.set(GZIP_HEADER, at);
    at += GZIP_HEADER.length;
    gzip.set(stored, at);
    at = gzip.writeUInt32LE(packed.checksum, at + stored.length);
    at = gzip.writeUInt32LE(packed.size, at);
  }
  return gzip;
}

/**
 * A call of zlib costs more than a small member's inflating, so they go in as the parts of one gzip
 * file. If that fails, each is tried alone.
 */
export function inflateAll(members: Deflated[]): (Uint8Array | BadArchive)[] {
  if (members.length < 2) return members.map(inflateOne);
  const total = members.reduce((sum, { packed }) => sum + packed.size, 0);
  let all: Buffer;
  try {
    all = gunzipSync(asGzip(members), limitedTo(total));
  } catch {
    return members.map(inflateOne);
  }
  if (all.length !== total) return members.map(inflateOne);
  let at = all.byteOffset;
  return members.map(({ packed }) => {
    at += packed.size;
    return new Uint8Array(all.buffer, at - packed.size, packed.size);
  });
}
