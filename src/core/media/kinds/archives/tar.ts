// A tar archive is a row of headers, each with a checksum and the length of what follows it.
import {
  MAP_CONTINUES_AT,
  TAR_BLOCK,
  isTarHeader,
  padded,
  sizeIn,
  typeIn,
} from "../../../storage/archive/formats/tar/header";
import { asBuffer, isAllZeros } from "../../common/bytes";
import type { Kind } from "../../common/kind";
import { readingAhead, type ReadAhead } from "../../common/ranges";

/** Links, devices, folders and pipes, whatever size they state. */
const WITHOUT_CONTENT = /[1-6]/;
const MOST_PAX_BYTES = 1 << 20;
/** Tools write this much for an archive with no members. */
const EMPTY_SIZES = [2 * TAR_BLOCK, 20 * TAR_BLOCK];
const CUT = "it is cut short";

async function skipSparseMap(read: ReadAhead, header: Buffer, start: number): Promise<number> {
  let at = start;
  for (let continues = header[MAP_CONTINUES_AT.header]; continues; at += TAR_BLOCK)
    continues = (await read(at, TAR_BLOCK))[MAP_CONTINUES_AT.block];
  return at;
}

/** A pax header states the next member's size, where that is too large for its own header. */
function sizeInPax(records: Buffer): number | undefined {
  const size = /(?:^|\n)\d+ size=(\d+)\n/.exec(records.toString("latin1"))?.[1];
  return size === undefined ? undefined : Number(size);
}

/** Throws for damage. */
export async function verifyTar(read: ReadAhead): Promise<undefined> {
  let paxSize: number | undefined;
  for (let at = 0; ;) {
    const header = await read(at, TAR_BLOCK);
    if (isAllZeros(header)) return;
    if (header.length < TAR_BLOCK) throw new Error(CUT);
    if (!isTarHeader(header)) throw new Error("the header of a member is damaged");
    const type = typeIn(header);
    const size = WITHOUT_CONTENT.test(type) ? 0 : (paxSize ?? sizeIn(header));
    if (Number.isNaN(size)) throw new Error("the header of a member is damaged");
    at += TAR_BLOCK;
    if (type === "S") at = await skipSparseMap(read, header, at);
    paxSize = type === "x" ? sizeInPax(await read(at, Math.min(size, MOST_PAX_BYTES))) : undefined;
    at += padded(size);
  }
}

export const tar: Kind = {
  type: "tar",
  medium: "archive",
  extensions: ["tar"],
  // Tools that read tar look at the content, so compressed ones often keep this name.
  maySniffAs: ["gz"],
  mayBeZeros: (size) => EMPTY_SIZES.includes(size),
  // It starts with a member's name, which may look like any signature.
  claim: (head) =>
    isTarHeader(asBuffer(head))
      ? { type: "tar", mime: "application/x-tar", label: "TAR file" }
      : undefined,
  verify: (file) => verifyTar(readingAhead(file)),
};
