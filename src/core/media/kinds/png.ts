import { crc32 } from "node:zlib";
import { asBuffer } from "../common/bytes";
import { decodeWithSharp } from "../common/decoding";
import { drawWithSharp } from "../common/drawing";
import type { WholeFile } from "../common/file";
import type { Kind } from "../common/kind";
import {
  hasDecodableSize,
  refuseHugeImage,
  toSparkLayout,
  type Raster,
  type Shape,
} from "../common/raster";
import { sharpLibrary } from "../common/vips";
import { pngExif, pngFacts } from "./headers/png";

const SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
/** The signature and the IHDR chunk. */
const HEADER_BYTES = 33;
const Colour = { Gray: 0, Rgb: 2, Palette: 3, GrayAlpha: 4, Rgba: 6 } as const;
/** The bit depths that each colour type allows. */
const DEPTHS: Record<number, number[] | undefined> = {
  [Colour.Gray]: [1, 2, 4, 8, 16],
  [Colour.Rgb]: [8, 16],
  [Colour.Palette]: [1, 2, 4, 8],
  [Colour.GrayAlpha]: [8, 16],
  [Colour.Rgba]: [8, 16],
};

interface WrongChecksum {
  at: number;
  /** What it should be. */
  right: number;
}

interface Structure {
  shape: Shape;
  depth: number;
  wrongChecksums: WrongChecksum[];
  complete: boolean;
}

/** Java's choice of colour model, which decides Spark's channels. */
function sparkChannelsOf(colour: number, depth: number, transparency: Buffer | undefined): number {
  if (colour === Colour.Gray) return depth >= 8 || transparency ? 1 : 3;
  if (colour === Colour.Rgb) return transparency ? 4 : 3;
  if (colour === Colour.Palette) return transparency?.some((alpha) => alpha < 255) ? 4 : 3;
  return colour === Colour.GrayAlpha ? 1 : 4;
}

/** Keeps the last chunk of each name. */
function readChunks(png: Buffer): { chunks: Map<string, Buffer>; wrongChecksums: WrongChecksum[] } {
  const chunks = new Map<string, Buffer>();
  const wrongChecksums: WrongChecksum[] = [];
  let at = SIGNATURE.length;
  while (at + 12 <= png.length && !chunks.has("IEND")) {
    const end = at + 8 + png.readUInt32BE(at);
    if (end + 4 > png.length) break;
    chunks.set(png.toString("latin1", at + 4, at + 8), png.subarray(at + 8, end));
    const right = crc32(png.subarray(at + 4, end));
    if (right !== png.readUInt32BE(end)) wrongChecksums.push({ at: end, right });
    at = end + 4;
  }
  return { chunks, wrongChecksums };
}

function readStructure(bytes: Uint8Array): Structure | undefined {
  const png = asBuffer(bytes);
  if (png.length < HEADER_BYTES || !png.subarray(0, 8).equals(SIGNATURE)) return undefined;
  if (png.toString("latin1", 12, 16) !== "IHDR") return undefined;
  const [depth, colour, compression, filter, interlace] = png.subarray(24, 29);
  if (!DEPTHS[colour]?.includes(depth) || compression || filter || interlace > 1) return undefined;

  const { chunks, wrongChecksums } = readChunks(png);
  const lacksPalette = colour === Colour.Palette && !chunks.has("PLTE");
  const complete = chunks.has("IDAT") && chunks.has("IEND") && !lacksPalette;
  const shape = {
    width: png.readUInt32BE(16),
    height: png.readUInt32BE(20),
    channels: sparkChannelsOf(colour, depth, chunks.get("tRNS")),
  };
  return { shape, depth, wrongChecksums, complete };
}

function sparkShape({ bytes }: WholeFile): Shape | undefined {
  const structure = readStructure(bytes);
  if (!structure) return undefined;
  const { shape, complete, wrongChecksums } = structure;
  const sound = complete && !wrongChecksums.length && hasDecodableSize(shape);
  return sound ? shape : undefined;
}

function withRightChecksums(bytes: Uint8Array, wrongChecksums: WrongChecksum[]): Uint8Array {
  if (!wrongChecksums.length) return bytes;
  const copy = Buffer.from(bytes);
  for (const { at, right } of wrongChecksums) copy.writeUInt32BE(right, at);
  return copy;
}

async function sparkPixels({ bytes }: WholeFile): Promise<Raster> {
  const structure = readStructure(bytes);
  if (!structure) throw new Error("its header is damaged");
  const { shape, depth, wrongChecksums } = structure;
  refuseHugeImage(shape.width, shape.height);
  // Java does not verify checksums.
  const mended = withRightChecksums(bytes, wrongChecksums);
  const raster = await decodeWithSharp(mended, {
    gray: shape.channels === 1,
    sixteenBit: depth === 16,
  });
  return toSparkLayout(raster, shape.channels);
}

export const png: Kind = {
  type: "png",
  variants: ["apng"],
  name: "PNG",
  medium: "image",
  extensions: ["png", "apng"],
  facts: pngFacts,
  exif: pngExif,
  sparkShape,
  loadDecoder: sharpLibrary,
  preview: drawWithSharp,
  sparkPixels,
};
