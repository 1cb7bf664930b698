// Reads the entries of a zip's directory.
import { crc32 } from "node:zlib";
import { BadArchive } from "../../common/format";
import { DAMAGED_DIRECTORY, findDirectory } from "./end";
import type { Packed } from "./packed";
import { ENTRY, HEADER, WRAP, isRecord, readBuffer, readLong, type Source } from "./records";

export interface Entry extends Packed {
  /** If not `isDecoded`, one character for each byte. */
  name: string;
  isDecoded: boolean;
  /** The type bits of a Unix mode, or 0. */
  fileType: number;
}

export const FileType = { Folder: 0o040000, Link: 0o120000 } as const;

export class Overlap extends BadArchive {
  constructor() {
    super("its members overlap, or claim more bytes than it has");
  }
}

/** Far more than the longest entry. */
const READ_BYTES = 4 << 20;
/** Stands for a number that the Zip64 field gives. */
const TOO_LARGE = 0xffffffff;
const Field = { Zip64: 0x0001, UnicodePath: 0x7075 } as const;
const Flag = { Encrypted: 0x0001, Utf8: 0x0800 } as const;
const UNIX_SYSTEMS = [3, 19];
const TYPE_BITS = 0o170000;
const NOT_ASCII = /[\x80-\xff]/;

function widen(entry: Entry, field: Buffer): void {
  let at = 0;
  for (const key of ["size", "storedSize", "headerAt"] as const) {
    if (entry[key] !== TOO_LARGE || at + 8 > field.length) continue;
    entry[key] = readLong(field, at);
    at += 8;
  }
}

/** The field's checksum shows whether a program that ignores it has since renamed the member. */
function takeUnicodePath(entry: Entry, field: Buffer, storedName: Buffer): void {
  if (field.length <= 5 || field[0] !== 1 || field.readUInt32LE(1) !== crc32(storedName)) return;
  entry.name = field.toString("utf8", 5);
  entry.isDecoded = true;
}

function entryAt(bytes: Buffer, at: number): Entry {
  const flags = bytes.readUInt16LE(at + 8);
  const nameStart = at + ENTRY.bytes;
  const nameEnd = nameStart + bytes.readUInt16LE(at + 28);
  const fieldsEnd = nameEnd + bytes.readUInt16LE(at + 30);
  const name = bytes.toString(flags & Flag.Utf8 ? "utf8" : "latin1", nameStart, nameEnd);
  const entry: Entry = {
    name,
    isDecoded: (flags & Flag.Utf8) !== 0 || !NOT_ASCII.test(name),
    fileType: UNIX_SYSTEMS.includes(bytes[at + 5]) ? bytes.readUInt16LE(at + 40) & TYPE_BITS : 0,
    isEncrypted: (flags & Flag.Encrypted) !== 0,
    method: bytes.readUInt16LE(at + 10),
    checksum: bytes.readUInt32LE(at + 16),
    storedSize: bytes.readUInt32LE(at + 20),
    size: bytes.readUInt32LE(at + 24),
    headerAt: bytes.readUInt32LE(at + 42),
    headerBytes: HEADER.bytes + fieldsEnd - nameStart,
  };
  for (let next = nameEnd; next + 4 <= fieldsEnd;) {
    const id = bytes.readUInt16LE(next);
    const start = next + 4;
    next = Math.min(fieldsEnd, start + bytes.readUInt16LE(next + 2));
    if (id === Field.Zip64) widen(entry, bytes.subarray(start, next));
    if (id === Field.UnicodePath)
      takeUnicodePath(entry, bytes.subarray(start, next), bytes.subarray(nameStart, nameEnd));
  }
  return entry;
}

function lengthAt(bytes: Buffer, at: number): number {
  const nameAndFields = bytes.readUInt16LE(at + 28) + bytes.readUInt16LE(at + 30);
  return ENTRY.bytes + nameAndFields + bytes.readUInt16LE(at + 32);
}

/** Goes by the directory's length, since some programs let its count start again after 65,535. */
export async function forEachEntry(
  file: Source,
  use: (entry: Entry) => void,
  signal?: AbortSignal,
): Promise<void> {
  const { start, length, shift, wraps } = await findDirectory(file);
  const end = start + length;
  const scratch = new Uint8Array(Math.min(length, READ_BYTES));
  let previousAt = 0;
  let storedBytes = 0;
  for (let position = start; position < end;) {
    signal?.throwIfAborted();
    const bytes = await readBuffer(file, position, Math.min(end, position + READ_BYTES), scratch);
    let at = 0;
    while (isRecord(bytes, at, ENTRY) && at + lengthAt(bytes, at) <= bytes.length) {
      const entry = entryAt(bytes, at);
      entry.headerAt += shift;
      if (wraps) entry.headerAt += Math.ceil((previousAt - entry.headerAt) / WRAP) * WRAP;
      previousAt = entry.headerAt;
      storedBytes += HEADER.bytes + entry.storedSize;
      // Members that share their bytes could be inflated without end.
      if (storedBytes > file.size) throw new Overlap();
      use(entry);
      at += lengthAt(bytes, at);
    }
    if (!at) throw new BadArchive(DAMAGED_DIRECTORY);
    position += at;
  }
}
