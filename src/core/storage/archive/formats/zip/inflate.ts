// Inflates small members whose stored bytes are at hand.
import { constants, gunzipSync, inflateRawSync } from "node:zlib";
import { BadArchive } from "../../common/format";
import { Damage, type Packed } from "./packed";
import { isZlibError } from "./pieces";
import { Spare } from "./spare";

export interface Deflated {
  packed: Packed;
  stored: Uint8Array;
}

const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
const GZIP_TRAILER_BYTES = 8;
/** What one call of zlib should give: enough to be worth the call, and little enough for the cache. */
const GROUP_BYTES = 128 << 10;

const spare = new Spare(2 * GROUP_BYTES);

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

function gunzipAll(members: Deflated[], total: number): Buffer | undefined {
  const frameBytes = GZIP_HEADER.length + GZIP_TRAILER_BYTES;
  const length = members.reduce((sum, { stored }) => sum + frameBytes + stored.length, 0);
  const gzip = spare.take(length);
  let at = 0;
  for (const { packed, stored } of members) {
    gzip.set(GZIP_HEADER, at);
    at += GZIP_HEADER.length;
    gzip.set(stored, at);
    at = gzip.writeUInt32LE(packed.checksum, at + stored.length);
    at = gzip.writeUInt32LE(packed.size, at);
  }
  try {
    return gunzipSync(gzip.subarray(0, length), limitedTo(total));
  } catch {
    return undefined;
  } finally {
    spare.giveBack(gzip);
  }
}

/**
 * A call of zlib costs more than a small member's inflating, so they go in as the parts of one gzip
 * file. If that fails, each is tried alone.
 */
function inflateGroup(members: Deflated[]): (Uint8Array | BadArchive)[] {
  if (members.length < 2) return members.map(inflateOne);
  const total = members.reduce((sum, { packed }) => sum + packed.size, 0);
  const all = gunzipAll(members, total);
  if (all?.length !== total) return members.map(inflateOne);
  let at = all.byteOffset;
  return members.map(({ packed }) => {
    at += packed.size;
    return new Uint8Array(all.buffer, at - packed.size, packed.size);
  });
}

/** Each result is to be used at once, so that little is held. */
export function inflateEach<Item extends Deflated>(
  members: Item[],
  use: (member: Item, result: Uint8Array | BadArchive) => void,
): void {
  let group: Item[] = [];
  let groupBytes = 0;
  for (const member of members) {
    group.push(member);
    groupBytes += member.packed.size;
    if (groupBytes < GROUP_BYTES && member !== members.at(-1)) continue;
    for (const [i, result] of inflateGroup(group).entries()) use(group[i], result);
    group = [];
    groupBytes = 0;
  }
}
