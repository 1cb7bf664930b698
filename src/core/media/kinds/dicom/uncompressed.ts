// Reads one frame of pixels that are stored as they are.
import { CutShort } from "./cursor";
import type { Header, PixelData } from "./header";
import type { Frame, Layout, Values } from "./layout";
import { bitsOf, floatsOf, integersOf, interleave, widenChroma } from "./values";

function hasHalfChroma({ length = 0 }: PixelData, layout: Layout): boolean {
  const { width, height, frames, bitsAllocated, colours } = layout;
  // Tools that decompress a JPEG may leave its name for the colours.
  const fullLength = (width * height * frames * 3 * bitsAllocated) / 8;
  return colours.endsWith("_422") && length < fullLength;
}

function bitsInFrame(pixels: PixelData, layout: Layout): number {
  const samples = hasHalfChroma(pixels, layout) ? 2 : layout.samples;
  return layout.width * layout.height * samples * layout.bitsAllocated;
}

/** Throws unless every frame is there. */
export function checkLength({ file }: Header, pixels: PixelData, layout: Layout): void {
  const { start, length = 0 } = pixels;
  const needed = Math.ceil((bitsInFrame(pixels, layout) * layout.frames) / 8);
  if (start + Math.min(length, needed) > file.size) throw new CutShort();
  if (length < needed) throw new Error("it has fewer pixels than its tags say");
}

function toLittleEndian(bytes: Uint8Array, wordBytes: number): Uint8Array {
  const copy = Buffer.from(bytes);
  if (wordBytes === 2) return copy.swap16();
  if (wordBytes === 4) return copy.swap32();
  return wordBytes === 8 ? copy.swap64() : copy;
}

/** `start` and `end` count from the first pixel. */
async function readBytes(
  { file, set }: Header,
  pixels: PixelData,
  bitsAllocated: number,
  [start, end]: number[],
): Promise<Uint8Array> {
  const leastWord = pixels.vr === "OW" ? 2 : 1;
  const wordBytes = set.bigEndian ? Math.max(leastWord, bitsAllocated >> 3) : 1;
  const from = start - (start % wordBytes);
  const to = Math.ceil(end / wordBytes) * wordBytes;
  if (to > (pixels.length ?? 0) || pixels.start + to > file.size) throw new CutShort();
  const bytes = await file.read(pixels.start + from, pixels.start + to);
  const ordered = wordBytes > 1 ? toLittleEndian(bytes, wordBytes) : bytes;
  return ordered.subarray(start - from, end - from);
}

function arrange(values: Values, pixels: PixelData, layout: Layout): Values {
  if (hasHalfChroma(pixels, layout)) return widenChroma(values);
  return layout.isPlanar ? interleave(values, layout.samples) : values;
}

export async function readUncompressed(
  header: Header,
  pixels: PixelData,
  layout: Layout,
  index: number,
): Promise<Frame> {
  const bits = bitsInFrame(pixels, layout);
  const firstBit = bits * index;
  const range = [Math.floor(firstBit / 8), Math.ceil((firstBit + bits) / 8)];
  const bytes = await readBytes(header, pixels, layout.bitsAllocated, range);
  if (layout.bitsAllocated === 1) return { ...layout, values: bitsOf(bytes, firstBit % 8, bits) };
  const values = pixels.isFloat ? floatsOf(bytes, layout) : integersOf(bytes, layout);
  return { ...layout, values: arrange(values, pixels, layout) };
}
