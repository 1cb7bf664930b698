// sharp reads no BMP, and the JavaScript decoders misread 16-bit and OS/2 files.
import { asBuffer } from "./headers";
import { refuseHugeImage, Undecodable, type Raster } from "./raster";

const Compression = { None: 0, Rle8: 1, Rle4: 2, BitFields: 3, AlphaBitFields: 6 } as const;
const FILE_HEADER = 14;
const CORE_HEADER = 12;
const V4_HEADER = 108;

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
    return [0xff0000, 0xff00, 0xff, ...(alpha ? [alpha] : [])];
  }
  const count = size >= 56 || compression === Compression.AlphaBitFields ? 4 : 3;
  if (bmp.length < 54 + count * 4) throw damaged("ends inside its header");
  const masks = Array.from({ length: count }, (_, i) => bmp.readUInt32LE(54 + i * 4));
  return bits === 32 && masks[3] ? masks : masks.slice(0, 3);
}

function readHeader(bmp: Buffer): Header {
  const size = bmp.length < FILE_HEADER + CORE_HEADER ? Infinity : bmp.readUInt32LE(FILE_HEADER);
  if (FILE_HEADER + size > bmp.length || (size < 16 && size !== CORE_HEADER))
    throw damaged("ends inside its header");
  const core = size === CORE_HEADER;
  const [width, height] = core
    ? [bmp.readUInt16LE(18), bmp.readUInt16LE(20)]
    : [bmp.readInt32LE(18), bmp.readInt32LE(22)];
  const bits = bmp.readUInt16LE(core ? 24 : 28);
  const compression = size >= 20 ? bmp.readUInt32LE(30) : Compression.None;
  if (width <= 0 || !height) throw damaged(`claims a size of ${width} x ${height}`);
  if (compression === 4 || compression === 5 || bits === 64 || (size === 64 && compression === 3)) {
    throw new Undecodable("it is a kind of BMP that is not supported");
  }
  const depths = [[1, 2, 4, 8, 16, 24, 32], [8], [4], [16, 32], [], [], [16, 32]][compression];
  if (!depths?.includes(bits))
    throw damaged(`claims ${bits} bits a pixel with compression ${compression}`);
  refuseHugeImage(width, Math.abs(height));

  const pixelsAt = bmp.readUInt32LE(10);
  if (pixelsAt < FILE_HEADER + size || pixelsAt >= bmp.length)
    throw damaged("has no pixels where its header says");
  const palette = new Uint8Array(256 * 3);
  const step = core ? 3 : 4;
  for (
    let i = 0, at = FILE_HEADER + size;
    bits <= 8 && i < 2 ** bits && at + 3 <= pixelsAt;
    i++, at += step
  ) {
    palette.set([bmp[at + 2], bmp[at + 1], bmp[at]], i * 3);
  }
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
      indexes[y * width + x] =
        (pixels[y * stride + (bit >>> 3)] >> (8 - bits - (bit & 7))) & ((1 << bits) - 1);
    }
  }
  return indexes;
}

function expandRuns({ width, height, bits, pixels }: Header): Uint8Array {
  const indexes = new Uint8Array(width * height);
  let [x, y, at] = [0, 0, 0];
  const put = (count: number, byteAt: (i: number) => number): void => {
    for (let i = 0; i < count; i++, x++) {
      if (x < width)
        indexes[y * width + x] = bits === 8 ? byteAt(i) : (byteAt(i >> 1) >> (i & 1 ? 0 : 4)) & 15;
    }
  };
  while (y < height && !(y === height - 1 && x >= width)) {
    if (at + 2 > pixels.length) throw damaged("is cut short");
    const [count, code] = [pixels[at++], pixels[at++]];
    if (count) put(count, () => code);
    else if (code === 0) [x, y] = [0, y + 1];
    else if (code === 1) break;
    else {
      const length = code === 2 ? 2 : Math.ceil((code * bits) / 8);
      if (at + length > pixels.length) throw damaged("is cut short");
      if (code === 2) [x, y] = [x + pixels[at], y + pixels[at + 1]];
      else put(code, (i) => pixels[at + i]);
      at += length + (length & 1);
    }
  }
  return indexes;
}

function decodePalette(header: Header): Raster {
  const { width, height, topDown, bits, palette } = header;
  const indexes =
    header.compression === Compression.None ? unpackIndexes(header) : expandRuns(header);
  const channels = bits === 8 && palette.every((value, i) => value === Math.floor(i / 3)) ? 1 : 3;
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
      for (
        let x = 0, at = (topDown ? y : height - 1 - y) * stride;
        x < width;
        x++, at += bits / 8, out += channels
      ) {
        // Bytes past the pixel, or past the end, fall outside the mask.
        const pixel =
          pixels[at] | (pixels[at + 1] << 8) | (pixels[at + 2] << 16) | (pixels[at + 3] << 24);
        data[out] = ((pixel & mask) >>> shift) * scale + 0.5;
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
