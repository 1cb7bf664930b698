// `datasets` asks Pillow for every picture's orientation, and stops at an EXIF block without a TIFF header.
import { asBuffer } from "./bytes";
import { Refused } from "./raster";

const PREFIXES = /^(457869660000)*/;
/** In hex: either byte order, the version, and the offset of the first directory. */
const TIFF_HEADER = /^(4949|4d4d)(2a00|002a).{8}/;
const HEAD_BYTES = 64;

export function refuseBrokenExif(exif: Uint8Array = new Uint8Array()): void {
  const head = asBuffer(exif).toString("hex", 0, HEAD_BYTES).replace(PREFIXES, "");
  if (head && !TIFF_HEADER.test(head))
    throw new Refused("its EXIF block is damaged, which can stop Pillow");
}
