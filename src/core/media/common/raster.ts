import { formatCount } from "../../base/words";
import { MOST_PIXELS } from "./limits";

/** An image as Spark's `image` source describes it. */
export interface Shape {
  width: number;
  height: number;
  channels: number;
}

/** Pixels row by row from the top: gray, gray and alpha, RGB or RGBA. */
export interface Raster extends Shape {
  data: Uint8Array;
  /** What the pixels have lost. */
  note?: string;
}

/** The file may well be good, but we cannot decode it. */
export class Undecodable extends Error {
  /** What Check Files' summary calls such a file: "PDF with a password". */
  readonly what: string | undefined;

  constructor(reason: string, { what, cause }: { what?: string; cause?: unknown } = {}) {
    super(reason, { cause });
    this.what = what;
  }
}

/** The file is not damaged, but the tools that data is read with stop at it. */
export class Refused extends Error {}

export function hasDecodableSize({ width, height }: Pick<Shape, "width" | "height">): boolean {
  const pixels = width * height;
  return pixels > 0 && pixels <= MOST_PIXELS;
}

export function refuseHugeImage(width: number, height: number): void {
  if (width * height <= MOST_PIXELS) return;
  throw new Undecodable(
    `its ${formatCount(width)} x ${formatCount(height)} pixels are more than the limit of ${formatCount(MOST_PIXELS)}`,
    { what: "picture with too many pixels" },
  );
}

/** Reorders to BGR, and adds or drops channels to reach the wanted count. May change `data` in place. */
export function toSparkLayout(
  { width, height, channels: given, data, note }: Raster,
  channels: number,
): Raster {
  const out = given === channels ? data : new Uint8Array(width * height * channels);
  if (channels >= 3) {
    // Gray has one sample for all three colours.
    const colourStep = given >= 3 ? 1 : 0;
    const hasAlpha = given % 2 === 0;
    for (let from = 0, to = 0; to < out.length; from += given, to += channels) {
      const red = data[from];
      out[to] = data[from + 2 * colourStep];
      out[to + 1] = data[from + colourStep];
      out[to + 2] = red;
      if (channels === 4) out[to + 3] = hasAlpha ? data[from + given - 1] : 255;
    }
  } else if (given > 1) {
    for (let i = 0; i < out.length; i++) out[i] = data[i * given];
  }
  return { width, height, channels, data: out, note };
}
