import { crc32, createInflateRaw, inflateRawSync } from "node:zlib";
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";
import type { Kind } from "../../common/kind";
import { piecesOf, readingAhead, type ReadAhead } from "../../common/ranges";
import { Undecodable } from "../../common/raster";
import { inflated, INFLATING } from "./inflating";
import { isRecord, membersOf, type Member } from "./zipDirectory";

const HEADER = { signature: "PK\x03\x04", bytes: 30 };
const Method = { Stored: 0, Deflate: 8 } as const;
/** For a member up to this size, a stream would cost more than the inflating. */
const SMALL_BYTES = 1 << 20;

async function* contentOf(
  file: MediaFile,
  read: ReadAhead,
  start: number,
  { method, size, storedSize }: Member,
): AsyncGenerator<Uint8Array> {
  const isStored = method === Method.Stored;
  if (Math.max(size, storedSize) > SMALL_BYTES) {
    const pieces = piecesOf(file, start, start + storedSize);
    yield* isStored ? pieces : inflated(pieces, createInflateRaw(INFLATING));
  } else if (storedSize) {
    const stored = await read(start, storedSize);
    yield isStored ? stored : inflateRawSync(stored, { maxOutputLength: size + 1 });
  }
}

async function hasChecksum(content: AsyncIterable<Uint8Array>, wanted: number): Promise<boolean> {
  let checksum = 0;
  try {
    for await (const piece of content) if (piece.length) checksum = crc32(piece, checksum);
  } catch {
    return false;
  }
  return checksum === wanted;
}

function whyUnjudged({ isEncrypted, method }: Member): Undecodable | undefined {
  if (isEncrypted)
    return new Undecodable("it needs a password", { what: "ZIP file with a password" });
  if (method === Method.Stored || method === Method.Deflate) return undefined;
  return new Undecodable(`its compression (method ${method}) cannot be decoded here`);
}

/** Damage to any member counts for more than a member that cannot be judged. */
async function verify(file: MediaFile): Promise<undefined> {
  const read = readingAhead(file);
  let unjudged: Undecodable | undefined;
  let storedBytes = 0;
  for await (const member of membersOf(file)) {
    const damage = (): Error => new Error(`its member ${JSON.stringify(member.name)} is damaged`);
    const header = await read(member.headerAt, HEADER.bytes);
    if (!isRecord(header, HEADER)) throw damage();
    const start =
      member.headerAt + HEADER.bytes + header.readUInt16LE(26) + header.readUInt16LE(28);
    if (start + member.storedSize > file.size) throw damage();
    storedBytes += member.storedSize;
    // The same bytes could else be inflated without end.
    if (storedBytes > file.size) throw new Undecodable("its members overlap");
    const obstacle = whyUnjudged(member);
    unjudged ??= obstacle;
    if (obstacle) continue;
    if (!(await hasChecksum(contentOf(file, read, start, member), member.checksum))) throw damage();
  }
  if (unjudged) throw unjudged;
}

export const zip: Kind = {
  type: "zip",
  medium: "archive",
  extensions: ["zip"],
  // file-type gives up on one whose first members it cannot look into.
  recognize: (head) =>
    isRecord(asBuffer(head), HEADER)
      ? { type: "zip", mime: "application/zip", label: "ZIP file" }
      : undefined,
  verify,
};
