// sharp reads no BMP, and the JavaScript decoders misread 16-bit and OS/2 files.
import { asBuffer } from "../common/bytes";
import { drawRaster } from "../common/drawing";
import { readWhole } from "../common/file";
import { glanceAtRaster } from "../common/glance";
import type { Kind } from "../common/kind";
import { refuseHugeImage, toSparkLayout, Undecodable, type Raster } from "../common/raster";
import { sharpLibrary } from "../common/vips";
import { bmpFacts, CORE_HEADER, FILE_HEADER, readGeometry } from "./headers/bmp";

const Compression = {
  None: 0,
  Rle8: 1,
  Rle4: 2,
  BitFields: 3,
  Jpeg: 4,
  Png: 5,
  AlphaBitFields: 6,
} as const;
/** The bits a pixel that each compression allows. */
const DEPTHS: Record<number, number[] | undefined> = {
  [Compression.None]: [1, 2, 4, 8, 16, 24, 32],
  [Compression.Rle8]: [8],
  [Compression.Rle4]: [4],
  [Compression.BitFields]: [16, 32],
  [Compression.AlphaBitFields]: [16, 32],
};
/** What follows a count of zero in run-length coding. Any other code counts literal pixels. */
const Escape = { EndOfRow: 0, EndOfPicture: 1, Jump: 2 } as const;
const OS2_HEADER = 64;
const V4_HEADER = 108;
const HEADER_SIZES = [CORE_HEADER, 16, 40, 52, 56, OS2_HEADER, V4_HEADER, 124];

interface Header {
  width: number;
  height: number;
  topDown: boolean;
  bits: number;
  compression: number;
  /** Red, green, blue and, if there is one, alpha. */
  masks: number[];
  /** 256 RGB triples. */
  palette: Uint8Array;
  pixels: Buffer;
}

function damaged(cause: string): Error {
  return new Error(`the BMP ${cause}`);
}

function readMasks(bmp: Buffer, size: number, bits: number, compression: number): number[] {
  if (compression === Compression.None) {
    if (bits === 16) return [0x7c00, 0x3e0, 0x1f];
    const alpha = bits === 32 && size >= V4_HEADER ? bmp.readUInt32LE(66) : 0;
    const colours = [0xff0000, 0xff00, 0xff];
    return alpha ? [...colours, alpha] : colours;
  }
  const count = size >= 56 || compression === Compression.AlphaBitFields ? 4 : 3;
  if (bmp.length < 54 + count * 4) throw damaged("ends inside its header");
  const masks = Array.from({ length: count }, (_, i) => bmp.readUInt32LE(54 + i * 4));
  return bits === 32 && masks[3] ? masks : masks.slice(0, 3);
}

function readHeaderSize(bmp: Buffer): number {
  if (bmp.length < FILE_HEADER + CORE_HEADER) throw damaged("ends inside its header");
  const size = bmp.readUInt32LE(FILE_HEADER);
  if (FILE_HEADER + size > bmp.length || (size < 16 && size !== CORE_HEADER))
    throw damaged("ends inside its header");
  return size;
}

function checkCoding(size: number, bits: number, compression: number): void {
  const embedded = compression === Compression.Jpeg || compression === Compression.Png;
  // OS/2 gives this number to Huffman coding.
  const huffman = size === OS2_HEADER && compression === Compression.BitFields;
  if (embedded || huffman || bits === 64)
    throw new Undecodable("it is a kind of BMP that is not supported");
  if (!DEPTHS[compression]?.includes(bits))
    throw damaged(`claims ${bits} bits a pixel with compression ${compression}`);
}

function readPalette(stored: Buffer, bits: number, entryBytes: number): Uint8Array {
  const palette = new Uint8Array(256 * 3);
  const count = bits <= 8 ? 2 ** bits : 0;
  for (let i = 0; i < count; i++) {
    const at = i * entryBytes;
    if (at + 3 > stored.length) break;
    palette.set([stored[at + 2], stored[at + 1], stored[at]], i * 3);
  }
  return palette;
}

function readHeader(bmp: Buffer): Header {
  const size = readHeaderSize(bmp);
  const core = size === CORE_HEADER;
  const { width, height, bits } = readGeometry(bmp);
  const compression = size >= 20 ? bmp.readUInt32LE(30) : Compression.None;
  if (width <= 0 || !height) throw damaged(`claims a size of ${width} x ${height}`);
  checkCoding(size, bits, compression);
  refuseHugeImage(width, Math.abs(height));

  const pixelsAt = bmp.readUInt32LE(10);
  if (pixelsAt < FILE_HEADER + size || pixelsAt >= bmp.length)
    throw damaged("has no pixels where its header says");
  const palette = readPalette(bmp.subarray(FILE_HEADER + size, pixelsAt), bits, core ? 3 : 4);
  const masks = bits > 8 ? readMasks(bmp, size, bits, compression) : [];
  return {
    width,
    height: Math.abs(height),
    topDown: height < 0,
    bits,
    compression,
    masks,
    palette,
    pixels: bmp.subarray(pixelsAt),
  };
}

/** The bytes from one stored row to the next. Fails before anything is allocated if rows are missing. */
function checkedStride({ width, height, bits, pixels }: Header): number {
  const stride = Math.ceil((width * bits) / 32) * 4;
  if (stride * (height - 1) + Math.ceil((width * bits) / 8) > pixels.length)
    throw damaged("is cut short");
  return stride;
}

/** A palette index for each pixel, in stored row order. */
function unpackIndexes(header: Header): Uint8Array {
  const { width, height, bits, pixels } = header;
  const stride = checkedStride(header);
  const indexes = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0, bit = 0; x < width; x++, bit += bits) {
      const byte = pixels[y * stride + (bit >>> 3)];
      const shift = 8 - bits - (bit & 7);
      indexes[y * width + x] = (byte >> shift) & ((1 << bits) - 1);
    }
  }
  return indexes;
}

/** The high half of the byte for an even pixel, and the low half for an odd one. */
function nibbleOf(byte: number, pixel: number): number {
  return pixel & 1 ? byte & 15 : byte >> 4;
}

/** As `unpackIndexes`, for run-length coding. */
function expandRuns({ width, height, bits, pixels }: Header): Uint8Array {
  const indexes = new Uint8Array(width * height);
  let x = 0;
  let y = 0;
  let at = 0;
  /** Passes over the next bytes, and says where they start. */
  const take = (length: number): number => {
    const start = at;
    if (start + length > pixels.length) throw damaged("is cut short");
    // Each code is padded to an even length.
    at += length + (length & 1);
    return start;
  };
  const put = (count: number, byteAt: (i: number) => number): void => {
    for (let i = 0; i < count; i++, x++) {
      if (x < width) indexes[y * width + x] = bits === 8 ? byteAt(i) : nibbleOf(byteAt(i >> 1), i);
    }
  };
  while (y < height && !(y === height - 1 && x >= width)) {
    const pair = take(2);
    const count = pixels[pair];
    const code = pixels[pair + 1];
    if (count) {
      put(count, () => code);
    } else if (code === Escape.EndOfRow) {
      x = 0;
      y++;
    } else if (code === Escape.EndOfPicture) {
      break;
    } else if (code === Escape.Jump) {
      const offsets = take(2);
      x += pixels[offsets];
      y += pixels[offsets + 1];
    } else {
      const literals = take(Math.ceil((code * bits) / 8));
      put(code, (i) => pixels[literals + i]);
    }
  }
  return indexes;
}

function decodePalette(header: Header): Raster {
  const { width, height, topDown, bits, palette } = header;
  const indexes =
    header.compression === Compression.None ? unpackIndexes(header) : expandRuns(header);
  const isGrayRamp = bits === 8 && palette.every((value, i) => value === Math.floor(i / 3));
  const channels = isGrayRamp ? 1 : 3;
  const data = new Uint8Array(width * height * channels);
  for (let y = 0, out = 0; y < height; y++) {
    const row = (topDown ? y : height - 1 - y) * width;
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < channels; channel++)
        data[out++] = palette[indexes[row + x] * 3 + channel];
    }
  }
  return { width, height, channels, data };
}

function decodeTrueColour(header: Header): Raster {
  const { width, height, topDown, bits, masks, pixels } = header;
  const stride = checkedStride(header);
  const channels = masks.length;
  const data = new Uint8Array(width * height * channels);
  masks.forEach((mask, channel) => {
    const shift = 31 - Math.clz32(mask & -mask);
    const scale = mask ? 255 / (mask >>> shift) : 0;
    for (let y = 0, out = channel; y < height; y++) {
      const row = (topDown ? y : height - 1 - y) * stride;
      for (let x = 0, at = row; x < width; x++, at += bits / 8) {
        // Bytes past the pixel, or past the end, fall outside the mask.
        const pixel =
          pixels[at] | (pixels[at + 1] << 8) | (pixels[at + 2] << 16) | (pixels[at + 3] << 24);
        data[out] = ((pixel & mask) >>> shift) * scale + 0.5;
        out += channels;
      }
    }
  });
  return { width, height, channels, data };
}

/** Channels are Spark's: 1 for an exact gray ramp, 4 only for 32 bits with an alpha mask, else 3. */
export function decodeBmp(bytes: Uint8Array): Raster {
  const header = readHeader(asBuffer(bytes));
  return header.bits <= 8 ? decodePalette(header) : decodeTrueColour(header);
}

export const bmp: Kind = {
  type: "bmp",
  name: "BMP",
  medium: "image",
  extensions: ["bmp", "dib"],
  // The signature is only "BM".
  confirm: (head) => HEADER_SIZES.includes(head[FILE_HEADER]),
  facts: bmpFacts,
  loadDecoder: sharpLibrary,
  async preview(file, { size }) {
    const bytes = await readWhole(file);
    return { image: await drawRaster(decodeBmp(bytes), size) };
  },
  verify: async (file) => glanceAtRaster(decodeBmp(await readWhole(file))),
  async sparkPixels({ bytes }) {
    const raster = decodeBmp(bytes);
    return toSparkLayout(raster, raster.channels);
  },
};
