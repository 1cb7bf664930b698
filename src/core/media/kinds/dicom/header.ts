// Reads a file as far as its pixels.
import { constants, inflateRawSync } from "node:zlib";
import { formatBytes } from "../../../base/words";
import { asBuffer } from "../../common/bytes";
import { fileOfBytes, readWhole, type MediaFile } from "../../common/file";
import { Undecodable } from "../../common/raster";
import { cursorAt, CutShort, type Cursor } from "./cursor";
import {
  emptyDataSet,
  readElement,
  readValue,
  vrOf,
  type Element,
  type Encoding,
} from "./elements";
import { BIG_ENDIAN, DEFLATED } from "./syntaxes";
import { codeOf, type DataSet } from "./tags";

export interface PixelData extends Element {
  /** Where the value is in `Header.file`. */
  start: number;
  isFloat: boolean;
}

export interface Header {
  /** Inflated, if it was deflated. */
  file: MediaFile;
  syntax: string;
  set: DataSet;
  pixels?: PixelData;
}

const PREAMBLE_BYTES = 128;
const MAGIC = "DICM";
const META_GROUP = 2;
const META_ENCODING: Encoding = { explicit: true, bigEndian: false };
const PIXEL_DATA = 0x7fe0_0010;
const FLOAT_PIXEL_DATA = [0x7fe0_0008, 0x7fe0_0009];
const MOST_INFLATED_BYTES = 256_000_000;

/** The preamble is free for any use, and often holds a TIFF header. */
export function hasPreamble(head: Uint8Array): boolean {
  return asBuffer(head).toString("latin1", PREAMBLE_BYTES, PREAMBLE_BYTES + MAGIC.length) === MAGIC;
}

async function readSyntax(cursor: Cursor): Promise<string> {
  const meta = emptyDataSet(META_ENCODING);
  while (cursor.at + 2 <= cursor.size && (await cursor.peek(2)).readUInt16LE() === META_GROUP) {
    await readValue(cursor, META_ENCODING, await readElement(cursor, META_ENCODING), meta);
  }
  return codeOf(meta, "transferSyntax");
}

async function inflate(file: MediaFile, start: number): Promise<MediaFile> {
  const deflated = (await readWhole(file, MOST_INFLATED_BYTES)).subarray(start);
  try {
    return fileOfBytes(inflateRawSync(deflated, { maxOutputLength: MOST_INFLATED_BYTES }));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).errno === constants.Z_BUF_ERROR) throw new CutShort();
    if (!(error instanceof RangeError)) throw error;
    throw new Undecodable(`it inflates to more than ${formatBytes(MOST_INFLATED_BYTES)}`);
  }
}

/** By the first element, since the syntax may be missing or wrong. The first group is a small number. */
function encodingOf(first: Buffer, syntax: string): Encoding {
  const explicit = vrOf(first) !== "";
  const looksBigEndian = explicit && first[0] === 0 && first[1] !== 0;
  return { explicit, bigEndian: syntax === BIG_ENDIAN || (!syntax && looksBigEndian) };
}

async function readUpToPixels(
  cursor: Cursor,
  syntax: string,
): Promise<Pick<Header, "set" | "pixels">> {
  if (cursor.at === cursor.size) throw new CutShort();
  const encoding = encodingOf(await cursor.peek(8), syntax);
  const set = emptyDataSet(encoding);
  while (cursor.at < cursor.size) {
    const next = await cursor.peek(8);
    const isPadding = next.length > 1 && next.every((byte) => byte === 0);
    if (isPadding) break;
    const element = await readElement(cursor, encoding);
    const isFloat = FLOAT_PIXEL_DATA.includes(element.tag);
    if ((isFloat || element.tag === PIXEL_DATA) && element.length !== 0)
      return { set, pixels: { ...element, start: cursor.at, isFloat } };
    await readValue(cursor, encoding, element, set);
  }
  return { set };
}

export async function readHeader(stored: MediaFile): Promise<Header> {
  const cursor = cursorAt(stored, 0);
  const leadBytes = PREAMBLE_BYTES + MAGIC.length;
  if (hasPreamble(await cursor.peek(leadBytes))) cursor.skip(leadBytes);
  const syntax = await readSyntax(cursor);
  if (syntax !== DEFLATED)
    return { file: stored, syntax, ...(await readUpToPixels(cursor, syntax)) };
  const file = await inflate(stored, cursor.at);
  return { file, syntax, ...(await readUpToPixels(cursorAt(file, 0), syntax)) };
}
