// A JPEG's size and EXIF block, from the segments before its pixels.
import { asBuffer } from "../../common/bytes";
import { upright } from "../../common/exif";
import type { MediaFile } from "../../common/file";
import type { Facts } from "../../common/preview";
import type { Sniffed } from "../../common/sniffed";

const Marker = { Padding: 0xff, Application1: 0xe1, StartOfScan: 0xda } as const;
/** From 0xC0 to 0xCF a marker starts a frame, but for these three. */
const NOT_FRAMES = [0xc4, 0xc8, 0xcc];
/** The one that starts a JPEG-LS frame. */
const LOSSLESS_FRAME = 0xf7;
/** A marker, a length, and as much as a frame's size or the name "Exif" takes. */
const SEGMENT_HEAD = 10;
/** Most files have all their segments in the first. */
const WINDOW_BYTES = 4096;
/** Far past any real file's, yet it ends the search in one of junk. */
const MOST_STEPS = 1 << 16;

interface Header {
  stored?: Facts;
  exifRange?: [start: number, end: number];
}

function startsFrame(marker: number): boolean {
  return marker >> 4 === 0xc && !NOT_FRAMES.includes(marker);
}

async function readHeader(file: MediaFile): Promise<Header> {
  let exifRange: Header["exifRange"];
  let window: Buffer = Buffer.alloc(0);
  let windowStart = 0;
  let position = 2;
  for (let step = 0; step < MOST_STEPS && position + SEGMENT_HEAD <= file.size; step++) {
    if (position + SEGMENT_HEAD > windowStart + window.length) {
      windowStart = position;
      window = asBuffer(await file.read(position, position + WINDOW_BYTES));
    }
    const at = position - windowStart;
    const marker = window[at + 1];
    // Decoders pass over stray bytes between segments.
    if (window[at] !== Marker.Padding || marker === Marker.Padding || !marker) {
      position++;
      continue;
    }
    if (marker === Marker.StartOfScan) break;
    if (startsFrame(marker)) {
      const height = window.readUInt16BE(at + 5);
      const width = window.readUInt16BE(at + 7);
      return { stored: height ? { width, height, channels: window[at + 9] } : {}, exifRange };
    }
    const end = position + 2 + window.readUInt16BE(at + 2);
    if (marker === Marker.Application1 && window.toString("latin1", at + 4, at + 9) === "Exif\0")
      exifRange ??= [position + SEGMENT_HEAD, end];
    position = end;
  }
  return { exifRange };
}

export async function jpegExif(file: MediaFile): Promise<Uint8Array | undefined> {
  const { exifRange } = await readHeader(file);
  return exifRange && file.read(...exifRange);
}

export async function jpegFacts(file: MediaFile): Promise<Facts> {
  const { stored = {}, exifRange } = await readHeader(file);
  return upright(stored, exifRange && (await file.read(...exifRange)));
}

/** Spares the commonest file the search through every other signature. */
export function claimJpeg(head: Uint8Array): Sniffed | undefined {
  const isJpeg = head[0] === 0xff && head[1] === 0xd8 && head[2] === 0xff;
  if (!isJpeg || head[3] === LOSSLESS_FRAME) return undefined;
  return { type: "jpg", mime: "image/jpeg", label: "JPEG image" };
}
