import { asBuffer } from "../common/bytes";
import { decodeWithSharp } from "../common/decoding";
import { drawWithSharp, verifyEveryFrame } from "../common/drawing";
import { fileOfBytes, readWhole, type MediaFile, type WholeFile } from "../common/file";
import type { Glance } from "../common/glance";
import type { Kind } from "../common/kind";
import type { Facts } from "../common/preview";
import { refuseHugeImage, toSparkLayout, type Raster } from "../common/raster";
import { sharpLibrary } from "../common/vips";

const HEADER_BYTES = 13;
const SCREEN_SIZE_AT = 6;
const EXTENSION = 0x21;
const GRAPHIC_CONTROL = 0xf9;
const IMAGE_DESCRIPTOR = 0x2c;
const DESCRIPTOR_BYTES = 10;
const HAS_PALETTE = 0x80;
const HAS_TRANSPARENCY = 1;

function paletteBytes(flags: number): number {
  return flags & HAS_PALETTE ? 3 << ((flags & 7) + 1) : 0;
}

/** Each block starts with its length, and an empty one is the last. */
function skipBlocks(gif: Uint8Array, start: number): number {
  let at = start;
  while (gif[at]) at += gif[at] + 1;
  return at + 1;
}

/** Where a GIF describes its first frame, and where it flags that frame's transparency. */
function findFirstFrame(gif: Buffer): { descriptorAt: number; flagsAt?: number } | undefined {
  let at = HEADER_BYTES + paletteBytes(gif[10]);
  let flagsAt: number | undefined;
  while (gif[at] === EXTENSION) {
    if (gif[at + 1] === GRAPHIC_CONTROL) flagsAt = at + 3;
    at = skipBlocks(gif, at + 2);
  }
  if (gif[at] !== IMAGE_DESCRIPTOR || at + 10 >= gif.length) return undefined;
  return { descriptorAt: at, flagsAt };
}

/** Moves the frame to the corner, and gives the screen the frame's size. */
function fitScreenToFrame(gif: Buffer, descriptorAt: number): void {
  const positionAt = descriptorAt + 1;
  const sizeAt = descriptorAt + 5;
  gif.fill(0, positionAt, sizeAt);
  gif.copy(gif, SCREEN_SIZE_AT, sizeAt, sizeAt + 4);
}

/** Java gives the first frame at its own size, and keeps the colour of transparent pixels. */
async function sparkPixels({ bytes }: WholeFile): Promise<Raster> {
  const copy = Buffer.from(bytes);
  const frame = findFirstFrame(copy);
  if (!frame) throw new Error("it holds no picture");
  const { descriptorAt, flagsAt } = frame;
  fitScreenToFrame(copy, descriptorAt);
  refuseHugeImage(copy.readUInt16LE(SCREEN_SIZE_AT), copy.readUInt16LE(SCREEN_SIZE_AT + 2));
  const shown = await decodeWithSharp(copy, { gray: false });
  if (!flagsAt || !(copy[flagsAt] & HAS_TRANSPARENCY)) return toSparkLayout(shown, 3);

  copy[flagsAt] &= ~HAS_TRANSPARENCY;
  const opaque = await decodeWithSharp(copy, { gray: false });
  const result = toSparkLayout(opaque, 4);
  const masked = toSparkLayout(shown, 4);
  for (let alpha = 3; alpha < result.data.length; alpha += 4)
    result.data[alpha] = masked.data[alpha];
  return result;
}

/** libvips shows the frames that there are. A whole file goes on to its trailer. */
function isCut(gif: Uint8Array): boolean {
  let at = HEADER_BYTES + paletteBytes(gif[10]);
  while (at < gif.length) {
    if (gif[at] === EXTENSION) at = skipBlocks(gif, at + 2);
    else if (gif[at] === IMAGE_DESCRIPTOR) {
      const codeSizeAt = at + DESCRIPTOR_BYTES + paletteBytes(gif[at + DESCRIPTOR_BYTES - 1]);
      at = skipBlocks(gif, codeSizeAt + 1);
    } else if (gif[at] === 0) at++;
    else return false;
  }
  return true;
}

async function verify(file: MediaFile): Promise<Glance> {
  const bytes = await readWhole(file);
  if (isCut(bytes)) throw new Error("it is cut short");
  return verifyEveryFrame(fileOfBytes(bytes));
}

/** A palette's index is one band. */
async function facts(file: MediaFile): Promise<Facts> {
  const head = asBuffer(await file.read(0, 10));
  return { width: head.readUInt16LE(6), height: head.readUInt16LE(8), channels: 1 };
}

export const gif: Kind = {
  type: "gif",
  name: "GIF",
  medium: "image",
  extensions: ["gif"],
  facts,
  loadDecoder: sharpLibrary,
  preview: drawWithSharp,
  verify,
  sparkPixels,
};
