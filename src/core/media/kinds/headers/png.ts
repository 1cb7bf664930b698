// A PNG's size and EXIF block, from the chunks before its pixels.
import { asBuffer } from "../../common/bytes";
import { upright } from "../../common/exif";
import type { MediaFile } from "../../common/file";
import type { Facts } from "../../common/preview";

const SIGNATURE_BYTES = 8;
const HEADER_END = 26;
/** A length and a name come before a chunk's data, and a checksum after it. */
const CHUNK_HEAD = 8;
const CHUNK_TAIL = 4;
const MOST_CHUNKS = 1000;
const MOST_EXIF_BYTES = 1 << 20;
/** By colour type. A palette's index is one band. */
const BANDS: Record<number, number | undefined> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };

export async function pngExif(file: MediaFile): Promise<Uint8Array | undefined> {
  let at = SIGNATURE_BYTES;
  for (let i = 0; i < MOST_CHUNKS && at + CHUNK_HEAD <= file.size; i++) {
    const head = asBuffer(await file.read(at, at + CHUNK_HEAD));
    const length = head.readUInt32BE(0);
    const name = head.toString("latin1", 4);
    const start = at + CHUNK_HEAD;
    if (name === "IDAT") break;
    if (name === "eXIf") return file.read(start, start + Math.min(length, MOST_EXIF_BYTES));
    at = start + length + CHUNK_TAIL;
  }
  return undefined;
}

export async function pngFacts(file: MediaFile): Promise<Facts> {
  const head = asBuffer(await file.read(0, HEADER_END));
  if (head.length < HEADER_END || head.toString("latin1", 12, 16) !== "IHDR") return {};
  const stored = {
    width: head.readUInt32BE(16),
    height: head.readUInt32BE(20),
    channels: BANDS[head[25]],
  };
  return upright(stored, await pngExif(file));
}
