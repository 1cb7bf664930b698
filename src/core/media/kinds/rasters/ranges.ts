// The range of a raster's values, and the part of it that is spread from black to white.
import type { Range, Values } from "./grid";

const SAMPLED_VALUES = 16_384;
/** The share at each end that may be outliers. */
const TAIL = 0.005;
/** Outliers are cut off only if the rest would get less than this share of the grays. */
const LEAST_SPREAD = 0.25;
/** Steps by the golden ratio never fall in with the rows. */
const GOLDEN_STEP = (Math.sqrt(5) - 1) / 2;

/** Without NaN, the infinities and `noData`. Undefined if nothing else is there. */
export function rangeOf(planes: Values[], noData?: number): Range | undefined {
  const skipped = noData ?? NaN;
  let least = Infinity;
  let greatest = -Infinity;
  for (const plane of planes) {
    for (let i = 0; i < plane.length; i++) {
      const value = plane[i];
      if (value >= least && value <= greatest) continue;
      if (value === skipped || !Number.isFinite(value)) continue;
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  return least <= greatest ? [least, greatest] : undefined;
}

/** The whole range, unless a few outliers would leave the rest in one gray. */
export function stretchOf(planes: Values[], range: Range, noData?: number): Range {
  const sample: number[] = [];
  for (const plane of planes) {
    for (let i = 0; i < Math.min(plane.length, SAMPLED_VALUES / planes.length); i++) {
      const value = plane[Math.floor(((i * GOLDEN_STEP) % 1) * plane.length)];
      if (value !== noData && Number.isFinite(value)) sample.push(value);
    }
  }
  const sorted = Float64Array.from(sample).sort();
  const tail = Math.floor(sorted.length * TAIL);
  const low = sorted[tail];
  const high = sorted[sorted.length - 1 - tail];
  const isSqueezed = high > low && high - low < LEAST_SPREAD * (range[1] - range[0]);
  return isSqueezed ? [low, high] : range;
}
