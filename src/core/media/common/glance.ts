// A picture at a glance: small, gray and upright, as a signature needs it.
import type { Sharp } from "sharp";
import type { MediaProblem } from "./preview";
import type { Raster } from "./raster";
import { GLANCE_SIDE } from "./signature";
import { openImage } from "./vips";

/** Of a sound picture. `gray` has `GLANCE_SIDE` pixels each way. */
export interface Glance {
  gray: Uint8Array;
}

/** What verifying a file ends in. A sound file that is no picture gives nothing. */
export type Verdict = MediaProblem | Glance | undefined;

/** What shows through clear pixels. Both black and white drawings stand out on it. */
const BACKGROUND = 128;
/** As in JPEG, so that a copy that was made gray looks the same. */
const LUMA = { red: 0.299, green: 0.587, blue: 0.114 };

/** Decodes `image`. Of an animation it decodes every frame, and keeps the first. */
export async function glanceAt(image: Sharp): Promise<Glance> {
  const { data, info } = await image
    .resize(GLANCE_SIDE, GLANCE_SIDE, { fit: "fill" })
    .toColourspace("srgb")
    .raw()
    .toUint8Array();
  const gray = new Uint8Array(GLANCE_SIDE * GLANCE_SIDE);
  for (let i = 0, at = 0; i < gray.length; i++, at += info.channels) {
    const light = LUMA.red * data[at] + LUMA.green * data[at + 1] + LUMA.blue * data[at + 2];
    const opacity = info.channels === 4 ? data[at + 3] / 255 : 1;
    gray[i] = Math.round(light * opacity + BACKGROUND * (1 - opacity));
  }
  return { gray };
}

export function openRaster({ data, width, height, channels }: Raster): Promise<Sharp> {
  return openImage(data, { raw: { width, height, channels: channels as 1 | 3 | 4 } });
}

export async function glanceAtRaster(raster: Raster): Promise<Glance> {
  return glanceAt(await openRaster(raster));
}
