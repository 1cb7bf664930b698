// What the structure of a PNG, JPEG, GIF or TIFF says, without decoding it.
import { crc32 } from "node:zlib";
import { MOST_PIXELS } from "./kinds";

/** An image as Spark's `image` source describes it. */
export interface Shape {
  width: number;
  height: number;
  channels: number;
  cmyk?: boolean;
}

export interface PngStructure extends Shape {
  /** Where each wrong checksum is, and what it should be. */
  wrongChecksums: { at: number; right: number }[];
  complete: boolean;
}

const PNG_SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
/** The bit depths that each colour type allows. */
const PNG_DEPTHS: Record<number, number[] | undefined> = {
  0: [1, 2, 4, 8, 16],
  2: [8, 16],
  3: [1, 2, 4, 8],
  4: [8, 16],
  6: [8, 16],
};

export function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

/** Java's choice of colour model, which decides Spark's channels. */
function pngChannels(colourType: number, depth: number, transparency: Buffer | undefined): number {
  if (colourType === 0) return depth >= 8 || transparency ? 1 : 3;
  if (colourType === 2) return transparency ? 4 : 3;
  if (colourType === 3) return transparency?.some((alpha) => alpha < 255) ? 4 : 3;
  return colourType === 4 ? 1 : 4;
}

export function readPng(bytes: Uint8Array): PngStructure | undefined {
  const png = asBuffer(bytes);
  if (
    png.length < 33 ||
    !png.subarray(0, 8).equals(PNG_SIGNATURE) ||
    png.toString("latin1", 12, 16) !== "IHDR"
  )
    return undefined;
  const [depth, colourType] = [png[24], png[25]];
  if (!PNG_DEPTHS[colourType]?.includes(depth) || png[26] || png[27] || png[28] > 1)
    return undefined;
  const chunks = new Map<string, Buffer>();
  const wrongChecksums: PngStructure["wrongChecksums"] = [];
  for (let at = 8; at + 12 <= png.length && !chunks.has("IEND");) {
    const end = at + 8 + png.readUInt32BE(at);
    if (end + 4 > png.length) break;
    chunks.set(png.toString("latin1", at + 4, at + 8), png.subarray(at + 8, end));
    const right = crc32(png.subarray(at + 4, end));
    if (right !== png.readUInt32BE(end)) wrongChecksums.push({ at: end, right });
    at = end + 4;
  }
  const complete =
    chunks.has("IDAT") && chunks.has("IEND") && (colourType !== 3 || chunks.has("PLTE"));
  const channels = pngChannels(colourType, depth, chunks.get("tRNS"));
  return {
    width: png.readUInt32BE(16),
    height: png.readUInt32BE(20),
    channels,
    wrongChecksums,
    complete,
  };
}

/** Only for an ordinary JPEG: 8 bits, Huffman-coded, with its tables, and not cut short. */
function readIntactJpeg(bytes: Uint8Array): Shape | undefined {
  const jpeg = asBuffer(bytes);
  if (
    jpeg.length < 4 ||
    jpeg.readUInt16BE(0) !== 0xffd8 ||
    jpeg.readUInt16BE(jpeg.length - 2) !== 0xffd9
  )
    return undefined;
  const seen = new Set<number>();
  let shape: Shape | undefined;
  for (
    let at = 2;
    at + 10 < jpeg.length && jpeg[at] === 0xff;
    at += 2 + jpeg.readUInt16BE(at + 2)
  ) {
    const marker = jpeg[at + 1];
    if (marker === 0xda) return seen.has(0xdb) && seen.has(0xc4) ? shape : undefined;
    if (
      marker >= 0xc0 &&
      marker <= 0xc2 &&
      jpeg[at + 4] === 8 &&
      [1, 3, 4].includes(jpeg[at + 9])
    ) {
      shape = {
        height: jpeg.readUInt16BE(at + 5),
        width: jpeg.readUInt16BE(at + 7),
        channels: Math.min(jpeg[at + 9], 3),
        cmyk: jpeg[at + 9] === 4,
      };
    }
    seen.add(marker);
  }
  return undefined;
}

/** The shape that decoding would give, where the file's structure is sound enough to promise it. */
export function readShape(bytes: Uint8Array): Shape | undefined {
  const png = readPng(bytes);
  const shape = png
    ? png.complete && !png.wrongChecksums.length
      ? png
      : undefined
    : readIntactJpeg(bytes);
  const pixels = shape ? shape.width * shape.height : 0;
  return pixels > 0 && pixels <= MOST_PIXELS ? shape : undefined;
}

/** Where a GIF describes its first frame, and where it flags that frame's transparency. */
export function findFirstGifFrame(gif: Buffer): { descriptor: number; flags?: number } | undefined {
  let at = 13 + (gif[10] & 0x80 ? 3 << ((gif[10] & 7) + 1) : 0);
  let flags: number | undefined;
  while (gif[at] === 0x21) {
    if (gif[at + 1] === 0xf9) flags = at + 3;
    for (at += 2; gif[at];) at += gif[at] + 1;
    at++;
  }
  return gif[at] === 0x2c && at + 10 < gif.length ? { descriptor: at, flags } : undefined;
}

/** The bytes in one value of each TIFF field type. */
const TIFF_VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8];

/** Whether a field of the first page lies past the end. libtiff goes on without it, but Pillow refuses the file. */
export function tiffLacksFields({ buffer, byteOffset, length }: Uint8Array): boolean {
  const view = new DataView(buffer, byteOffset, length);
  if (length < 8) return true;
  const little = view.getUint8(0) === 0x49;
  // BigTIFF has another layout.
  if (view.getUint16(2, little) !== 42) return false;
  const directory = view.getUint32(4, little);
  if (directory + 2 > length) return true;
  const end = directory + 2 + 12 * view.getUint16(directory, little);
  if (end > length) return true;
  for (let at = directory + 2; at < end; at += 12) {
    const size =
      (TIFF_VALUE_BYTES[view.getUint16(at + 2, little)] ?? 0) * view.getUint32(at + 4, little);
    if (size > 4 && view.getUint32(at + 8, little) + size > length) return true;
  }
  return false;
}
