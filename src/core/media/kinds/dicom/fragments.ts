// Finds a frame among the fragments of compressed pixels (DICOM PS3.5, annex A.4).
import { formatBytes } from "../../../base/words";
import { asBuffer } from "../../common/bytes";
import { Undecodable } from "../../common/raster";
import { cursorAt, type Cursor } from "./cursor";
import { IMPLICIT, ITEM, readElement, SEQUENCE_END } from "./elements";
import type { Header, PixelData } from "./header";
import { compressionOf } from "./syntaxes";

export const MOST_FRAME_BYTES = 256_000_000;
const ITEM_HEADER_BYTES = 8;
const CLOSING = "feffdde000000000";
/** In hex: JPEG and JPEG-LS, a JPEG 2000 codestream, and a JP2 file. */
const FRAME_START = /^(ffd8ff|ff4fff51|0000000c6a50)/;
const FRAME_START_BYTES = 6;

/** The length of the fragment at the cursor, which moves to its content. Absent after the last. */
async function nextFragment(cursor: Cursor): Promise<number | undefined> {
  const { tag, length } = await readElement(cursor, IMPLICIT);
  if (tag === SEQUENCE_END) return undefined;
  if (tag !== ITEM || length === undefined) throw new Error("its compressed pixels break off");
  return length;
}

/** Whether the file's last bytes close the fragments, as they nearly always do in a whole file. */
export async function endsWithFragments({ file }: Header): Promise<boolean> {
  const tail = await file.read(file.size - ITEM_HEADER_BYTES, file.size);
  return asBuffer(tail).toString("hex") === CLOSING;
}

/** Throws if they are cut short. The first item is the table of offsets, and is not counted. */
export async function countFragments({ file }: Header, pixels: PixelData): Promise<number> {
  const cursor = cursorAt(file, pixels.start);
  for (let items = 0; ; items++) {
    const length = await nextFragment(cursor);
    if (length === undefined) return items - 1;
    cursor.skip(length);
  }
}

/** Moves to a frame at or before `index`, and says which. Without a table of offsets that is the first. */
async function seek(cursor: Cursor, frames: number, index: number): Promise<number> {
  const tableBytes = (await nextFragment(cursor)) ?? 0;
  const table = cursor.at;
  cursor.skip(tableBytes);
  if (!index || tableBytes !== frames * 4) return 0;
  const firstFragment = cursor.at;
  cursor.at = table + index * 4;
  const offset = (await cursor.take(4)).readUInt32LE();
  cursor.at = Math.min(firstFragment + offset, cursor.size);
  const isRight = offset > 0 && (await cursor.peek(4)).toString("hex") === "feff00e0";
  if (isRight) return index;
  cursor.at = firstFragment;
  return 0;
}

export async function readFragments(
  { file, syntax }: Header,
  pixels: PixelData,
  frames: number,
  index: number,
): Promise<Uint8Array> {
  const cursor = cursorAt(file, pixels.start);
  const compression = compressionOf(syntax);
  const isOneFragmentEach = compression === "RLE" || compression === "Deflate";
  const beginsFrame = async (): Promise<boolean> =>
    isOneFragmentEach || FRAME_START.test((await cursor.peek(FRAME_START_BYTES)).toString("hex"));
  const parts = [];
  let total = 0;
  let frame = await seek(cursor, frames, index);
  for (let isFirst = true; ; isFirst = false) {
    const length = await nextFragment(cursor);
    if (length === undefined) break;
    if (!isFirst && frames > 1 && (await beginsFrame())) frame++;
    if (frame > index) break;
    const start = cursor.at;
    cursor.skip(length);
    if (frame < index) continue;
    total += length;
    if (total > MOST_FRAME_BYTES)
      throw new Undecodable(`a frame is larger than ${formatBytes(MOST_FRAME_BYTES)}`);
    cursor.at = start;
    parts.push(await cursor.take(length));
  }
  if (!parts.length) throw new Error(`frame ${index + 1} is missing`);
  return Buffer.concat(parts);
}
