// Walks from header to header.
import { BadArchive } from "../../common/format";
import * as headers from "./header";
import { MAP_CONTINUES_AT, TAR_BLOCK, padded } from "./header";
import { readPax, type Overrides } from "./pax";
import { CUT, NOTHING, fill, type Source } from "./source";

export const MOST_NAME_LENGTH = 4096;
export const MOST_PAX_BYTES = 16 << 20;

export interface Entry {
  type: "file" | "sparse" | "continued" | "hardLink" | "symbolicLink" | "folder" | "special";
  /** As stored. */
  name: string;
  link: string;
  size: number;
  /** Where its stored bytes lie. They may be cut short. */
  start: number;
  end: number;
}

/** Any other flag is a file, as POSIX asks. */
const TYPES: Record<string, Entry["type"]> = {
  1: "hardLink",
  2: "symbolicLink",
  3: "special",
  4: "special",
  5: "folder",
  6: "special",
  D: "folder",
  M: "continued",
  S: "sparse",
};
/** Links, devices, folders and pipes, whatever size they state. */
const WITHOUT_CONTENT = "123456";
/** Pax headers, Solaris's too, and GNU's long name and long link. */
const ABOUT_THE_NEXT = "xXLK";
/** A global pax header, a volume's label, and Solaris's access list. */
const NO_MEMBER = "gVA";

function typeOf(flag: string, name: string, overrides: Overrides): Entry["type"] {
  if (overrides.sparseSize !== undefined) return "sparse";
  // Before ustar, only the slash marked a folder.
  return TYPES[flag] ?? (name.endsWith("/") ? "folder" : "file");
}

export class Entries {
  /** After the last entry: whether the archive marked its end. */
  hasEndMark = false;
  private at = 0;
  private window = NOTHING;
  private windowStart = 0;

  constructor(private readonly source: Source) {}

  /** Undefined after the last. */
  async next(): Promise<Entry | undefined> {
    const overrides: Overrides = {};
    for (let isPromised = false; ;) {
      const header = this.atHand(TAR_BLOCK) ?? (await this.fetch(TAR_BLOCK));
      if (headers.isEndBlock(header)) {
        if (isPromised) throw new BadArchive(CUT);
        return this.finish(header);
      }
      this.check(header);
      this.at += TAR_BLOCK;
      const flag = headers.typeIn(header);
      if (ABOUT_THE_NEXT.includes(flag)) {
        await this.readOverrides(flag, headers.sizeIn(header), overrides);
        isPromised = true;
      } else if (NO_MEMBER.includes(flag)) {
        this.at += padded(headers.sizeIn(header));
      } else {
        if (flag === "S") await this.skipSparseMap(header, overrides);
        return this.entryOf(header, flag, overrides);
      }
    }
  }

  /** True if that much is known to be there, without a read. */
  hasSeen(end: number): boolean {
    return end <= this.windowStart + this.window.length;
  }

  private check(header: Buffer): void {
    if (headers.isTarHeader(header) && Number.isSafeInteger(headers.sizeIn(header))) return;
    if (this.at === 0) throw new BadArchive("it does not start as a tar archive does");
    if (header.length < TAR_BLOCK) throw new BadArchive(CUT);
    throw new BadArchive(`the header at byte ${this.at} is damaged`);
  }

  private entryOf(header: Buffer, flag: string, overrides: Overrides): Entry {
    const name = overrides.sparseName ?? overrides.name ?? headers.nameIn(header);
    const link = overrides.link ?? headers.linkIn(header);
    if (Math.max(name.length, link.length) > MOST_NAME_LENGTH)
      throw new BadArchive(`a name in it is longer than ${MOST_NAME_LENGTH} characters`);
    const stored = WITHOUT_CONTENT.includes(flag) ? 0 : (overrides.size ?? headers.sizeIn(header));
    const size = overrides.sparseSize ?? stored;
    const start = this.at;
    this.at += padded(stored);
    return { type: typeOf(flag, name, overrides), name, link, size, start, end: start + stored };
  }

  private async readOverrides(flag: string, size: number, into: Overrides): Promise<void> {
    if (size > MOST_PAX_BYTES)
      throw new BadArchive(`a member's header is larger than ${MOST_PAX_BYTES >> 20} MB`);
    const bytes = this.atHand(size) ?? (await this.fetch(size));
    if (bytes.length < size) throw new BadArchive(CUT);
    this.at += padded(size);
    if (flag === "L") into.name = headers.textIn(bytes);
    else if (flag === "K") into.link = headers.textIn(bytes);
    else readPax(bytes, into);
  }

  private async skipSparseMap(header: Buffer, into: Overrides): Promise<void> {
    into.sparseSize = headers.sparseSizeIn(header) || 0;
    for (let continues = header[MAP_CONTINUES_AT.header]; continues; this.at += TAR_BLOCK)
      continues = (await this.fetch(TAR_BLOCK))[MAP_CONTINUES_AT.block];
  }

  /** Two blocks of zeros end an archive. One alone, with more after it, is a header that was wiped. */
  private async finish(block: Buffer): Promise<undefined> {
    this.hasEndMark = block.length === TAR_BLOCK;
    if (!(await this.source.reaches(this.at))) throw new BadArchive(CUT);
    this.at += TAR_BLOCK;
    if (!headers.isEndBlock(await this.fetch(TAR_BLOCK)))
      throw new BadArchive(`the header at byte ${this.at - TAR_BLOCK} is damaged`);
  }

  private atHand(length: number): Buffer | undefined {
    const offset = this.at - this.windowStart;
    return this.hasSeen(this.at + length)
      ? this.window.subarray(offset, offset + length)
      : undefined;
  }

  /** Short only at the archive's end. */
  private async fetch(length: number): Promise<Buffer> {
    if (!this.hasSeen(this.at + 1)) {
      this.window = await this.source.from(this.at);
      this.windowStart = this.at;
    }
    const bytes = this.atHand(length);
    if (bytes) return bytes;
    const joined = Buffer.allocUnsafe(length);
    return joined.subarray(0, await fill(this.source, this.at, joined));
  }
}
