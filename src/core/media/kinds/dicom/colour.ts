// Makes RGB of a frame in colour.
import { Undecodable } from "../../common/raster";
import type { Frame } from "./layout";
import { segmentedTableOf, tableOf } from "./tables";
import type { DataSet } from "./tags";

/** JPEG 2000's decoder has undone its own two transforms. */
const AS_RGB = ["RGB", "YBR_RCT", "YBR_ICT"];
const PALETTE = [
  ["redTable", "redSegments"],
  ["greenTable", "greenSegments"],
  ["blueTable", "blueSegments"],
] as const;

export function hasPalette({ colours }: Pick<Frame, "colours">): boolean {
  return colours === "PALETTE COLOR";
}

function applyPalette(set: DataSet, { values, isSigned }: Frame): Uint8ClampedArray {
  const rgb = new Uint8ClampedArray(values.length * 3);
  PALETTE.forEach(([whole, segments], channel) => {
    const table =
      tableOf(set, "redDescriptor", whole, isSigned) ??
      segmentedTableOf(set, "redDescriptor", segments, isSigned);
    if (!table) throw new Undecodable("its form of palette cannot be decoded here");
    const scale = 255 / table.brightest;
    for (let i = 0; i < values.length; i++) rgb[i * 3 + channel] = table.lookUp(values[i]) * scale;
  });
  return rgb;
}

/** In place, by the equations of JPEG and of DICOM PS3.3, C.7.6.3.1.2. */
function convertYbr(pixels: Uint8ClampedArray): void {
  for (let at = 0; at < pixels.length; at += 3) {
    const luma = pixels[at];
    const blue = pixels[at + 1] - 128;
    const red = pixels[at + 2] - 128;
    pixels[at] = luma + 1.402 * red;
    pixels[at + 1] = luma - 0.344136 * blue - 0.714136 * red;
    pixels[at + 2] = luma + 1.772 * blue;
  }
}

export function toRgb(set: DataSet, frame: Frame): Uint8ClampedArray {
  const { values, samples, colours, bitsStored } = frame;
  if (samples === 1) return applyPalette(set, frame);
  const isYbr = colours.startsWith("YBR_FULL");
  if (samples !== 3 || !(isYbr || AS_RGB.includes(colours)))
    throw new Undecodable(`its colours, ${colours}, cannot be decoded here`);
  const scale = 255 / (2 ** bitsStored - 1);
  const rgb = new Uint8ClampedArray(values.length);
  for (let i = 0; i < values.length; i++) rgb[i] = values[i] * scale;
  if (isYbr) convertYbr(rgb);
  return rgb;
}
