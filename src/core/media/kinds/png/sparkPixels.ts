// A PNG as Java reads it.
import { decodeWithSharp } from "../../common/decoding";
import type { WholeFile } from "../../common/file";
import { refuseHugeImage, toSparkLayout, type Raster } from "../../common/raster";
import { checksumOf, ColourType, dataOf, readStructure, type Structure } from "./chunks";

/** Java's choice of colour model, which decides Spark's channels. */
function sparkChannelsOf(structure: Structure): number {
  const { colourType, depth } = structure;
  const transparency = dataOf(structure, "tRNS");
  if (colourType === ColourType.Gray) return depth >= 8 || transparency ? 1 : 3;
  if (colourType === ColourType.Rgb) return transparency ? 4 : 3;
  if (colourType === ColourType.Palette) return transparency?.some((alpha) => alpha < 255) ? 4 : 3;
  return colourType === ColourType.GrayAlpha ? 1 : 4;
}

function withRightChecksums(bytes: Uint8Array, { chunks }: Structure): Uint8Array {
  const wrong = chunks.filter((chunk) => chunk.checksum !== checksumOf(chunk));
  if (!wrong.length) return bytes;
  const copy = Buffer.from(bytes);
  for (const chunk of wrong) {
    const end = chunk.data.byteOffset - bytes.byteOffset + chunk.data.length;
    copy.writeUInt32BE(checksumOf(chunk), end);
  }
  return copy;
}

export async function pngPixels({ bytes }: WholeFile): Promise<Raster> {
  const structure = readStructure(bytes);
  if (!structure) throw new Error("its header is damaged");
  refuseHugeImage(structure.width, structure.height);
  const channels = sparkChannelsOf(structure);
  // Java does not verify checksums.
  const raster = await decodeWithSharp(withRightChecksums(bytes, structure), {
    gray: channels === 1,
    sixteenBit: structure.depth === 16,
  });
  return toSparkLayout(raster, channels);
}
