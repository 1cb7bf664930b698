// Resizes gray or colour pixels and turns them upright without sharp, whose fixed cost is more than a JPEG's decoding.
import { SIDEWAYS } from "./exif";
import type { Raster } from "./raster";

export interface Size {
  width: number;
  height: number;
}

/** For each new pixel: the first old one that counts, and the weights from there on. */
type Filter = { first: number; weights: Float64Array }[];

/** Lanczos' filter, as sharp has it, so that a copy in another format looks the same. */
const LOBES = 3;
/** Most folders have few sizes. */
const MOST_KEPT_FILTERS = 256;
const filters = new Map<string, Filter>();

function lanczos(distance: number): number {
  if (!distance) return 1;
  const angle = Math.PI * distance;
  return (LOBES * Math.sin(angle) * Math.sin(angle / LOBES)) / angle ** 2;
}

/** `extent` is in pixels, of which the last may count in part. Past the edges, the edge repeats. */
function makeFilter(extent: number, length: number): Filter {
  const step = extent / length;
  const spread = Math.max(step, 1);
  const inside = (pixel: number): number => Math.min(Math.max(pixel, 0), Math.ceil(extent) - 1);
  return Array.from({ length }, (_, place) => {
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

function filterFor(extent: number, length: number): Filter {
  const key = `${extent} ${length}`;
  if (filters.size >= MOST_KEPT_FILTERS) filters.clear();
  if (!filters.has(key)) filters.set(key, makeFilter(extent, length));
  return filters.get(key)!;
}

function resizeGrayRow(
  from: Uint8Array,
  filter: Filter,
  to: Uint8ClampedArray,
  step: number,
): void {
  for (let place = 0; place < filter.length; place++) {
    const { first, weights } = filter[place];
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += from[first + i] * weights[i];
    to[place * step] = sum;
  }
}

/** The three colours go side by side, which takes half the time of one after another. */
function resizeColourRow(
  from: Uint8Array,
  filter: Filter,
  to: Uint8ClampedArray,
  step: number,
): void {
  for (let place = 0; place < filter.length; place++) {
    const { first, weights } = filter[place];
    let blue = 0;
    let green = 0;
    let red = 0;
    for (let i = 0, at = 3 * first; i < weights.length; i++, at += 3) {
      const weight = weights[i];
      blue += from[at] * weight;
      green += from[at + 1] * weight;
      red += from[at + 2] * weight;
    }
    to[place * step] = blue;
    to[place * step + 1] = green;
    to[place * step + 2] = red;
  }
}

/** Resizes each row, and makes the rows columns. Twice is both directions. */
function resizeRows({ width, height, channels, data }: Raster, filter: Filter): Raster {
  const resized = new Uint8ClampedArray(filter.length * height * channels);
  const resizeRow = channels === 1 ? resizeGrayRow : resizeColourRow;
  for (let row = 0; row < height; row++)
    resizeRow(
      data.subarray(row * width * channels),
      filter,
      resized.subarray(row * channels),
      height * channels,
    );
  return { width: height, height: filter.length, channels, data: new Uint8Array(resized.buffer) };
}

/** The orientations that are stored mirrored. */
const MIRRORED_ACROSS = [2, 3, 7, 8];
const MIRRORED_DOWN = [3, 4, 6, 7];

function transposed({ width, height, channels, data }: Raster): Raster {
  const turned = new Uint8Array(data.length);
  for (let y = 0, from = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < channels; channel++, from++)
        turned[(x * height + y) * channels + channel] = data[from];
    }
  }
  return { width: height, height: width, channels, data: turned };
}

/** `extent` is the picture's size in these pixels, whose last row and column may count in part. Both sizes are as stored. */
export function resizeUpright(stored: Raster, extent: Size, size: Size, orientation = 1): Raster {
  const across = filterFor(extent.width, size.width);
  const down = filterFor(extent.height, size.height);
  const narrowed = resizeRows(
    stored,
    MIRRORED_ACROSS.includes(orientation) ? across.toReversed() : across,
  );
  const resized = resizeRows(
    narrowed,
    MIRRORED_DOWN.includes(orientation) ? down.toReversed() : down,
  );
  return SIDEWAYS.includes(orientation) ? transposed(resized) : resized;
}
