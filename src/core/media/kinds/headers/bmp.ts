// A BMP's size and depth, which the oldest header keeps in other places than the rest.
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";
import type { Facts } from "../../common/preview";

export const FILE_HEADER = 14;
export const CORE_HEADER = 12;
/** The shortest header with a mask for alpha, and where that is. */
const ALPHA_HEADER = 56;
const ALPHA_MASK_AT = 66;

/** A negative height means that the top row comes first. */
export function readGeometry(bmp: Buffer): { width: number; height: number; bits: number } {
  if (bmp.readUInt32LE(FILE_HEADER) === CORE_HEADER)
    return {
      width: bmp.readUInt16LE(18),
      height: bmp.readUInt16LE(20),
      bits: bmp.readUInt16LE(24),
    };
  return { width: bmp.readInt32LE(18), height: bmp.readInt32LE(22), bits: bmp.readUInt16LE(28) };
}

export async function bmpFacts(file: MediaFile): Promise<Facts> {
  const head = asBuffer(await file.read(0, ALPHA_MASK_AT + 4));
  const { width, height, bits } = readGeometry(head);
  if (width <= 0 || !height) return {};
  const mayHaveAlpha = bits === 32 && head.readUInt32LE(FILE_HEADER) >= ALPHA_HEADER;
  const colours = mayHaveAlpha && head.readUInt32LE(ALPHA_MASK_AT) ? 4 : 3;
  return { width, height: Math.abs(height), channels: bits && bits <= 8 ? 1 : colours };
}
