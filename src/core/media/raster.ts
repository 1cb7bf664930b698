import { formatCount } from "../base/words";
import type { Shape } from "./headers";
import { MOST_PIXELS } from "./kinds";

/** Pixels row by row from the top: gray, gray and alpha, RGB or RGBA. */
export interface Raster extends Shape {
  data: Uint8Array;
}

/** The file may well be good, but we cannot decode it. */
export class Undecodable extends Error {}

export function refuseHugeImage(width: number, height: number): void {
  if (width * height <= MOST_PIXELS) return;
  throw new Undecodable(
    `its ${formatCount(width)} x ${formatCount(height)} pixels are more than the limit of ${formatCount(MOST_PIXELS)}`,
  );
}
