// Makes a glance of gray pixels without sharp, whose fixed cost is more than a JPEG's decoding.
import type { Raster } from "./raster";
import { GLANCE_SIDE } from "./signature";

/** For each pixel of the glance: the first pixel that counts, and the weights from there on. */
type Filter = { first: number; weights: Float64Array }[];

/** Lanczos' filter, as sharp has it, so that a copy in another format looks the same. */
const LOBES = 3;
/** Most folders have few sizes. */
const MOST_KEPT_FILTERS = 256;
const filters = new Map<number, Filter>();

function lanczos(distance: number): number {
  if (!distance) return 1;
  const angle = Math.PI * distance;
  return (LOBES * Math.sin(angle) * Math.sin(angle / LOBES)) / angle ** 2;
}

/** `extent` is in pixels, of which the last may count in part. Past the edges, the edge repeats. */
function makeFilter(extent: number): Filter {
  const step = extent / GLANCE_SIDE;
  const spread = Math.max(step, 1);
  const inside = (pixel: number): number => Math.min(Math.max(pixel, 0), Math.ceil(extent) - 1);
  return Array.from({ length: GLANCE_SIDE }, (_, place) => {
    const centre = (place + 0.5) * step - 0.5;
    const from = Math.ceil(centre - LOBES * spread);
    const to = Math.floor(centre + LOBES * spread);
    const first = inside(from);
    const weights = new Float64Array(inside(to) - first + 1);
    let total = 0;
    for (let pixel = from; pixel <= to; pixel++) {
      const weight = lanczos((pixel - centre) / spread);
      weights[inside(pixel) - first] += weight;
      total += weight;
    }
    return { first, weights: weights.map((weight) => weight / total) };
  });
}

function filterFor(extent: number): Filter {
  if (filters.size >= MOST_KEPT_FILTERS) filters.clear();
  if (!filters.has(extent)) filters.set(extent, makeFilter(extent));
  return filters.get(extent)!;
}

/** Shrinks each row, and makes the rows columns. Twice is both directions. */
function shrinkRows(pixels: Uint8Array, rows: number, extent: number): Uint8Array {
  const rowLength = pixels.length / rows;
  const shrunk = new Uint8ClampedArray(GLANCE_SIDE * rows);
  for (const [place, { first, weights }] of filterFor(extent).entries()) {
    for (let row = 0; row < rows; row++) {
      const start = row * rowLength + first;
      let sum = 0;
      for (let i = 0; i < weights.length; i++) sum += pixels[start + i] * weights[i];
      shrunk[place * rows + row] = sum;
    }
  }
  return new Uint8Array(shrunk.buffer);
}

/** By EXIF's number: from 5 on, rows are stored as columns, and these are stored mirrored. */
const MIRRORED_ACROSS = [2, 3, 7, 8];
const MIRRORED_DOWN = [3, 4, 6, 7];

function turnUpright(stored: Uint8Array, orientation: number): Uint8Array {
  const isSideways = orientation >= 5 && orientation <= 8;
  const flipAcross = MIRRORED_ACROSS.includes(orientation) ? GLANCE_SIDE - 1 : 0;
  const flipDown = MIRRORED_DOWN.includes(orientation) ? GLANCE_SIDE - 1 : 0;
  if (!isSideways && !flipAcross && !flipDown) return stored;
  return stored.map((_, at) => {
    const x = at % GLANCE_SIDE;
    const y = Math.floor(at / GLANCE_SIDE);
    const column = Math.abs(flipAcross - (isSideways ? y : x));
    const row = Math.abs(flipDown - (isSideways ? x : y));
    return stored[row * GLANCE_SIDE + column];
  });
}

/** `extent` is the picture's size in these pixels, where its last row and column count in part. */
export function shrinkToGlance(
  gray: Raster,
  extent: { width: number; height: number },
  orientation = 1,
): Uint8Array {
  const narrowed = shrinkRows(gray.data, gray.height, extent.width);
  return turnUpright(shrinkRows(narrowed, GLANCE_SIDE, extent.height), orientation);
}
