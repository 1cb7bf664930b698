// Finds the directory of a zip, from the records at its end.
import { BadArchive } from "../../common/format";
import { END, ENTRY, FIRST_PART, HEADER, LOCATOR, LONG_END, WRAP } from "./records";
import { isRecord, readBuffer, readLong, type Source } from "./records";

export interface Directory {
  start: number;
  length: number;
  /** What stands before the zip itself, such as a program that unpacks it. */
  shift: number;
  /** Over 4 GB without Zip64, as macOS writes it. */
  wraps: boolean;
}

/** One file of a split zip. It is whole, but cannot be read alone. */
export class PartOfZip extends BadArchive {
  constructor() {
    super("it is one part of a split zip; join the parts first");
  }
}

export const DAMAGED_DIRECTORY = "its list of members is damaged";

const LONGEST_COMMENT = 0xffff;
const TAIL_BYTES = LONG_END.bytes + LOCATOR.bytes + END.bytes + LONGEST_COMMENT;
/** A comment may hold what looks like an end record, and each try costs a read. */
const MOST_TRIES = 16;

/** What an end record says, and where it lies itself. */
interface Claim {
  offset: number;
  length: number;
  at: number;
  isPart: boolean;
  isLong: boolean;
}

async function longClaim(file: Source, locator: Buffer, at: number): Promise<Claim | undefined> {
  // Data before the zip makes the locator's offset wrong.
  for (const start of [readLong(locator, 8), at - LONG_END.bytes]) {
    const end = await readBuffer(file, start, start + LONG_END.bytes);
    if (!isRecord(end, 0, LONG_END)) continue;
    const isPart = end.readUInt32LE(16) > 0;
    return {
      offset: readLong(end, 48),
      length: readLong(end, 40),
      at: start,
      isPart,
      isLong: true,
    };
  }
  return undefined;
}

async function claimAt(file: Source, tail: Buffer, at: number): Promise<Claim> {
  const tailStart = file.size - tail.length;
  const locatorAt = at - LOCATOR.bytes;
  if (isRecord(tail, locatorAt, LOCATOR)) {
    const claim = await longClaim(file, tail.subarray(locatorAt), tailStart + locatorAt);
    if (claim) return claim;
  }
  return {
    offset: tail.readUInt32LE(at + 16),
    length: tail.readUInt32LE(at + 12),
    at: tailStart + at,
    isPart: tail.readUInt16LE(at + 4) > 0,
    isLong: false,
  };
}

async function confirm(file: Source, claim: Claim): Promise<Directory | undefined> {
  const { offset, length, at, isLong } = claim;
  if (offset + length > at) return undefined;
  if (!length) return offset === at ? { start: at, length, shift: 0, wraps: false } : undefined;
  for (const start of [at - length, offset]) {
    if (!isRecord(await readBuffer(file, start, start + ENTRY.bytes), 0, ENTRY)) continue;
    const gap = start - offset;
    const wraps = !isLong && gap >= WRAP;
    return { start, length, shift: wraps ? gap % WRAP : gap, wraps };
  }
  return undefined;
}

async function whyNoEnd(file: Source): Promise<BadArchive> {
  if (!file.size) return new BadArchive("it is empty, and not a zip");
  const head = await readBuffer(file, 0, HEADER.bytes);
  if (isRecord(head, 0, FIRST_PART)) return new PartOfZip();
  if (!isRecord(head, 0, { ...HEADER, bytes: 4 })) return new BadArchive("it is not a zip");
  return new BadArchive("it is cut short: its list of members is missing");
}

export async function findDirectory(file: Source): Promise<Directory> {
  const tail = await readBuffer(file, Math.max(0, file.size - TAIL_BYTES), file.size);
  let tries = 0;
  let isPart = false;
  let hasEnd = false;
  for (let at = tail.length - END.bytes; at >= 0 && tries < MOST_TRIES; at--) {
    if (!isRecord(tail, at, END)) continue;
    tries++;
    hasEnd ||= at + END.bytes + tail.readUInt16LE(at + 20) === tail.length;
    const claim = await claimAt(file, tail, at);
    isPart ||= claim.isPart;
    const directory = claim.isPart ? undefined : await confirm(file, claim);
    if (!directory) continue;
    if (await isInnerZip(file, directory)) break;
    return directory;
  }
  if (isPart) throw new PartOfZip();
  throw hasEnd ? new BadArchive(DAMAGED_DIRECTORY) : await whyNoEnd(file);
}

/** A cut zip may end in a whole zip that is one of its members, and must not pass for that one. */
async function isInnerZip(file: Source, { shift }: Directory): Promise<boolean> {
  return shift > 0 && isRecord(await readBuffer(file, 0, HEADER.bytes), 0, HEADER);
}
