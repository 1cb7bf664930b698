// Finds a block of zeros among a JPEG's pixels, which libjpeg decodes without a word.
import { asBuffer } from "../../common/bytes";
import { Marker, nextMarker } from "./segments";

/** A disk's sector. */
const ZEROS = Buffer.alloc(512);
const AC_TABLE = 0x10;
const END_OF_BLOCK = 0;
/** A table's number, and its count of codes for each length. */
const TABLE_HEADER_BYTES = 17;

/** Notes the first symbol of each Huffman table, whose code is all zeros. */
function noteFirstSymbols(segment: Buffer, symbols: Map<number, number>): void {
  for (let at = 0; at + TABLE_HEADER_BYTES < segment.length;) {
    symbols.set(segment[at], segment[at + TABLE_HEADER_BYTES]);
    const counts = segment.subarray(at + 1, at + TABLE_HEADER_BYTES);
    at += counts.reduce((sum, count) => sum + count, TABLE_HEADER_BYTES);
  }
}

/** Zeros may stand for a flat area. If they stand for the same detail at every frequency, they are no picture. */
function mayHoldZeros(scan: Buffer, symbols: Map<number, number>): boolean {
  const components = scan[0];
  const [, lastFrequency, approximation] = scan.subarray(1 + 2 * components);
  const isRefinement = approximation >> 4 > 0;
  if (!lastFrequency || isRefinement) return true;
  return Array.from({ length: components }, (_, i) => scan[2 + 2 * i] & 15).every(
    (table) => (symbols.get(AC_TABLE | table) ?? END_OF_BLOCK) === END_OF_BLOCK,
  );
}

/** Zeros that reach a marker are padding. A byte 0xff among the pixels is followed by a zero. */
function hasZerosWithin(pixels: Buffer): boolean {
  for (let at = pixels.indexOf(ZEROS); at >= 0; at = pixels.indexOf(ZEROS, at)) {
    while (pixels[at] === 0) at++;
    const isPadding = at === pixels.length || (pixels[at] === 0xff && pixels[at + 1] !== 0);
    if (!isPadding) return true;
  }
  return false;
}

/** Throws if there is one. */
export function refuseZeroedPixels(bytes: Uint8Array): void {
  const jpeg = asBuffer(bytes);
  if (!jpeg.includes(ZEROS)) return;
  const symbols = new Map<number, number>();
  for (let at = nextMarker(jpeg, 2); at >= 0 && at + 3 <= jpeg.length;) {
    const marker = jpeg[at];
    if (marker === Marker.EndOfImage) return;
    const end = at + 1 + jpeg.readUInt16BE(at + 1);
    const segment = jpeg.subarray(at + 3, end);
    at = nextMarker(jpeg, end);
    if (marker === Marker.HuffmanTables) noteFirstSymbols(segment, symbols);
    if (marker !== Marker.StartOfScan) continue;
    if (at < 0 && ZEROS.equals(jpeg.subarray(-ZEROS.length)))
      throw new Error("its end is all zeros");
    const pixels = jpeg.subarray(end, at < 0 ? jpeg.length : at);
    if (!mayHoldZeros(segment, symbols) && hasZerosWithin(pixels))
      throw new Error("a block of its pixels is all zeros");
  }
}
