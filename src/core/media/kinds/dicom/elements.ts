// Walks data elements (DICOM PS3.5, section 7). Libraries want the whole file; this reads only what it keeps.
import { Undecodable } from "../../common/raster";
import type { Cursor } from "./cursor";
import { SEQUENCES, TAGS, type DataSet } from "./tags";

export interface Encoding {
  explicit: boolean;
  bigEndian: boolean;
}

export interface Element {
  tag: number;
  /** The value representation, or "" where it is implicit. */
  vr: string;
  /** Absent where a delimiter ends the value. */
  length?: number;
}

export const IMPLICIT: Encoding = { explicit: false, bigEndian: false };
export const ITEM = 0xfffe_e000;
export const SEQUENCE_END = 0xfffe_e0dd;
const ITEM_END = 0xfffe_e00d;
const DELIMITER_GROUP = 0xfffe;
const UNDEFINED_LENGTH = 0xffff_ffff;
/** These have a length of 32 bits. */
const LONG_VRS = new Set("OB OD OF OL OV OW SQ SV UC UN UR UT UV".split(" "));
const KEPT_VALUES = new Set<number>(Object.values(TAGS));
const KEPT_SEQUENCES = new Set<number>(Object.values(SEQUENCES));
/** Room for a palette of 65,536 words, even in segments. */
const MOST_VALUE_BYTES = 512 << 10;
const MOST_DEPTH = 64;

/** The value representation of the element that `header` begins, if it has one. */
export function vrOf(header: Buffer): string {
  const letters = header.toString("latin1", 4, 6);
  return /^[A-Z]{2}$/.test(letters) ? letters : "";
}

export function emptyDataSet({ bigEndian }: Encoding): DataSet {
  return { bigEndian, values: new Map(), sequences: new Map() };
}

/** Leaves the cursor at the element's value. */
export async function readElement(
  cursor: Cursor,
  { explicit, bigEndian }: Encoding,
): Promise<Element> {
  const numberIn = (bytes: Buffer, at: number, size: number): number =>
    bigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
  const header = await cursor.take(8);
  const group = numberIn(header, 0, 2);
  const tag = group * 0x1_0000 + numberIn(header, 2, 2);
  const vr = explicit && group !== DELIMITER_GROUP ? vrOf(header) : "";
  if (vr && !LONG_VRS.has(vr)) return { tag, vr, length: numberIn(header, 6, 2) };
  const length = vr ? numberIn(await cursor.take(4), 0, 4) : numberIn(header, 4, 4);
  return { tag, vr, length: length === UNDEFINED_LENGTH ? undefined : length };
}

async function readItem(
  cursor: Cursor,
  encoding: Encoding,
  length: number | undefined,
  depth: number,
): Promise<DataSet> {
  const item = emptyDataSet(encoding);
  const end = cursor.at + (length ?? Infinity);
  while (cursor.at < end) {
    const element = await readElement(cursor, encoding);
    if (element.tag === ITEM_END) break;
    if (!element.tag) throw new Error("a sequence of its tags breaks off");
    await readValue(cursor, encoding, element, item, depth);
  }
  return item;
}

async function readItems(
  cursor: Cursor,
  outer: Encoding,
  { tag, vr, length }: Element,
  depth: number,
): Promise<DataSet[]> {
  if (depth > MOST_DEPTH) throw new Undecodable("its tags are nested too deeply");
  const encoding = vr === "UN" ? IMPLICIT : outer;
  const isKept = KEPT_SEQUENCES.has(tag);
  const end = cursor.at + (length ?? Infinity);
  const items = [];
  while (cursor.at < end) {
    const item = await readElement(cursor, encoding);
    if (item.tag === SEQUENCE_END) break;
    if (item.tag !== ITEM) throw new Error("a sequence of its tags breaks off");
    if (isKept) items.push(await readItem(cursor, encoding, item.length, depth));
    else if (item.length === undefined) await readItem(cursor, encoding, undefined, depth);
    else cursor.skip(item.length);
  }
  return items;
}

/** Puts the value in `set` if it is one that we use, and else steps over it. */
export async function readValue(
  cursor: Cursor,
  encoding: Encoding,
  element: Element,
  set: DataSet,
  depth = 0,
): Promise<void> {
  const { tag, length } = element;
  if (length === undefined || KEPT_SEQUENCES.has(tag)) {
    const items = await readItems(cursor, encoding, element, depth + 1);
    if (items.length) set.sequences.set(tag, items);
  } else if (KEPT_VALUES.has(tag) && length <= MOST_VALUE_BYTES) {
    // A copy, so that a few bytes do not keep all that was read with them.
    set.values.set(tag, Buffer.from(await cursor.take(length)));
  } else {
    cursor.skip(length);
  }
}
