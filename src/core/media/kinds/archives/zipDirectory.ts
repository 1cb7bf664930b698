// The list of members at the end of a zip archive.
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";
import { readingAhead } from "../../common/ranges";
import { Undecodable } from "../../common/raster";

export interface Member {
  name: string;
  isEncrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  storedSize: number;
  headerAt: number;
}

const END = { signature: "PK\x05\x06", bytes: 22, longestComment: 0xffff };
const LOCATOR = { signature: "PK\x06\x07", bytes: 20 };
const LONG_END = { signature: "PK\x06\x06", bytes: 56 };
const ENTRY = { signature: "PK\x01\x02", bytes: 46 };
const FIRST_PART = "PK\x07\x08";
/** Stands for a number that is given in 64 bits elsewhere. */
const TOO_LARGE = 0xffffffff;
const ZIP64_FIELD = 1;
const ENCRYPTED = 1;
const DAMAGED = "its list of members is damaged";
const IN_PARTS = new Undecodable("it is one of several parts", { what: "part of a ZIP file" });

export function isRecord(bytes: Buffer, record: { signature: string; bytes: number }): boolean {
  return bytes.length >= record.bytes && bytes.toString("latin1", 0, 4) === record.signature;
}

async function findDirectory(file: MediaFile): Promise<{ start: number; length: number }> {
  const from = Math.max(0, file.size - LOCATOR.bytes - END.bytes - END.longestComment);
  const tail = asBuffer(await file.read(from, file.size));
  const at = tail.lastIndexOf(END.signature, -END.bytes, "latin1");
  if (at < 0) {
    if (asBuffer(await file.read(0, 4)).toString("latin1") === FIRST_PART) throw IN_PARTS;
    throw new Error("it is cut short: its list of members is missing");
  }
  const locator = tail.subarray(Math.max(0, at - LOCATOR.bytes), at);
  if (!isRecord(locator, LOCATOR)) {
    if (tail.readUInt16LE(at + 4)) throw IN_PARTS;
    // macOS writes these, and lets their offsets wrap around.
    if (file.size > TOO_LARGE) throw new Undecodable("it is over 4 GB without Zip64");
    return { start: tail.readUInt32LE(at + 16), length: tail.readUInt32LE(at + 12) };
  }
  if (locator.readUInt32LE(16) > 1) throw IN_PARTS;
  const end = await readingAhead(file)(Number(locator.readBigUInt64LE(8)), LONG_END.bytes);
  if (!isRecord(end, LONG_END)) throw new Error(DAMAGED);
  return { start: Number(end.readBigUInt64LE(48)), length: Number(end.readBigUInt64LE(40)) };
}

/** Replaces each number that is `TOO_LARGE` by the next one in the Zip64 field. */
function widen(numbers: number[], fields: Buffer): number[] {
  for (let at = 0; at + 4 <= fields.length; at += 4 + fields.readUInt16LE(at + 2)) {
    if (fields.readUInt16LE(at) !== ZIP64_FIELD) continue;
    let next = at + 4;
    return numbers.map((number) => {
      if (number !== TOO_LARGE || next + 8 > fields.length) return number;
      next += 8;
      return Number(fields.readBigUInt64LE(next - 8));
    });
  }
  return numbers;
}

export async function* membersOf(file: MediaFile): AsyncGenerator<Member> {
  const { start, length } = await findDirectory(file);
  const read = readingAhead(file);
  for (let at = start; at < start + length;) {
    const entry = await read(at, ENTRY.bytes);
    if (!isRecord(entry, ENTRY)) throw new Error(DAMAGED);
    const [nameBytes, fieldBytes, commentBytes] = [28, 30, 32].map((i) => entry.readUInt16LE(i));
    const rest = await read(at + ENTRY.bytes, nameBytes + fieldBytes);
    const numbers = [24, 20, 42].map((i) => entry.readUInt32LE(i));
    const [size, storedSize, headerAt] = widen(numbers, rest.subarray(nameBytes));
    yield {
      name: rest.toString("utf8", 0, nameBytes),
      isEncrypted: (entry[8] & ENCRYPTED) !== 0,
      method: entry.readUInt16LE(10),
      checksum: entry.readUInt32LE(16),
      size,
      storedSize,
      headerAt,
    };
    at += ENTRY.bytes + nameBytes + fieldBytes + commentBytes;
  }
}
