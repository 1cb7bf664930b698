// Turns a block's decompressed bytes into numbers: byte order, predictors and odd depths.
import { asBuffer } from "../../common/bytes";
import type { Values } from "../rasters/grid";
import type { Layout } from "./blocks";
import { Format, type Page } from "./pages";

const Predictor = { None: 1, Horizontal: 2, Float: 3 } as const;

interface ValuesClass {
  new (length: number): Values;
  new (buffer: ArrayBuffer): Values;
}

/** What holds a page's samples, if anything does. */
export function valuesClassOf({ format, bits, predictor }: Page): ValuesClass | undefined {
  if (!bits || predictor > Predictor.Float) return undefined;
  if (format === Format.Float)
    return { 16: Float32Array, 32: Float32Array, 64: Float64Array }[bits];
  if (format === Format.Signed)
    return { 8: Int8Array, 16: Int16Array, 32: Int32Array, 64: Float64Array }[bits];
  if (format !== Format.Unsigned) return undefined;
  if (bits > 32) return bits === 64 ? Float64Array : undefined;
  if (bits > 16) return Uint32Array;
  return bits > 8 ? Uint16Array : Uint8Array;
}

/** Each sample is stored as its difference from the pixel before. */
function addUpRows(words: Values | BigUint64Array, rowLength: number, bands: number): void {
  // Adding works alike for numbers and bigints.
  const sums = words as Values;
  for (let row = 0; row < sums.length; row += rowLength)
    for (let i = row + bands; i < row + rowLength; i++) sums[i] += sums[i - bands];
}

/** Each row holds the differences of its samples' highest bytes, then of the next, and so on. */
function undoFloatPredictor(bytes: Uint8Array, layout: Layout): Uint8Array<ArrayBuffer> {
  const { rowBytes, blockBands, page } = layout;
  const size = page.bits / 8;
  const count = rowBytes / size;
  const out = new Uint8Array(bytes.length);
  addUpRows(bytes, rowBytes, blockBands);
  for (let row = 0; row < bytes.length; row += rowBytes)
    for (let byte = 0; byte < size; byte++)
      for (let i = 0; i < count; i++)
        out[row + i * size + size - 1 - byte] = bytes[row + byte * count + i];
  return out;
}

function fromHalf(half: number): number {
  const sign = half & 0x8000 ? -1 : 1;
  const exponent = (half >> 10) & 31;
  const fraction = (half & 1023) / 1024;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return exponent ? sign * (1 + fraction) * 2 ** (exponent - 15) : sign * fraction * 2 ** -14;
}

/** Samples that are not whole words start with their highest bit, and each row on a new byte. */
function unpack(bytes: Uint8Array, layout: Layout, Class: ValuesClass): Values {
  const { rowBytes, blockWidth, blockBands, page } = layout;
  const rowLength = blockWidth * blockBands;
  const values = new Class((bytes.length / rowBytes) * rowLength);
  for (let row = 0, to = 0; row < bytes.length; row += rowBytes) {
    for (let i = 0, bit = 0; i < rowLength; i++) {
      let value = 0;
      for (const end = bit + page.bits; bit < end; bit++)
        value = value * 2 + ((bytes[row + (bit >>> 3)] >> (7 - (bit & 7))) & 1);
      const isDifference = page.predictor === Predictor.Horizontal && i >= blockBands;
      values[to] = isDifference ? (value + values[to - blockBands]) % 2 ** page.bits : value;
      to++;
    }
  }
  return values;
}

/** `decompressed` is whole rows, and is not changed. */
export function toValues(decompressed: Uint8Array, layout: Layout, Class: ValuesClass): Values {
  const { bits, format, predictor, directory } = layout.page;
  const Words = { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array, 64: BigUint64Array }[bits];
  let bytes = new Uint8Array(decompressed);
  if (!Words) return unpack(bytes, layout, Class);

  if (predictor === Predictor.Float) bytes = undoFloatPredictor(bytes, layout);
  else if (!directory.littleEndian && bits > 8) asBuffer(bytes)[`swap${bits as 16 | 32 | 64}`]();
  const { buffer } = bytes;
  if (predictor === Predictor.Horizontal)
    addUpRows(new Words(buffer), layout.blockWidth * layout.blockBands, layout.blockBands);

  if (format === Format.Float && bits === 16)
    return new Float32Array(new Uint16Array(buffer)).map(fromHalf);
  if (format === Format.Float || bits < 64) return new Class(buffer);
  const Wide = format === Format.Signed ? BigInt64Array : BigUint64Array;
  return Float64Array.from(new Wide(buffer), Number);
}
