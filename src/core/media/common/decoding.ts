// Decodes with sharp to 8-bit pixels, for the kinds' `sparkPixels`.
import type { Metadata } from "sharp";
import { toSparkLayout, type Raster } from "./raster";
import { checkedMetadata, openImage } from "./vips";

interface Reading {
  gray: boolean;
  sixteenBit?: boolean;
  applyProfile?: boolean;
  /** Gives what there is of a damaged picture. */
  tolerant?: boolean;
}

const MOST_MASK_VALUES = 256;

function colourSpaceOf({ gray, sixteenBit }: Reading): string {
  if (gray) return sixteenBit ? "grey16" : "b-w";
  return sixteenBit ? "rgb16" : "srgb";
}

export function toEightBits(samples: Uint16Array): Uint8Array {
  const scaled = new Uint8Array(samples.length);
  for (let i = 0; i < scaled.length; i++) scaled[i] = samples[i] / 257 + 0.5;
  return scaled;
}

/** Says so if the samples have few values, as a mask does, and scaling merges some. */
function noteOnFlattening(samples: Uint16Array): string | undefined {
  const values = new Set<number>();
  for (let i = 0; i < samples.length && values.size <= MOST_MASK_VALUES; i++)
    if (samples[i] !== samples[i - 1]) values.add(samples[i]);
  const left = new Set(toEightBits(Uint16Array.from(values))).size;
  const isErased = values.size === 1 && samples[0] > 0 && samples[0] <= 255;
  if (values.size > MOST_MASK_VALUES || (left === values.size && !isErased)) return undefined;
  return `scaling its 16-bit gray to 8 bits flattens its values (${values.size} become ${left})`;
}

/** From linear light to sRGB, both from 0 to 1. */
function toSrgb(light: number): number {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}

/** Without a profile, Java takes (1-C)(1-K) for linear light. */
export function srgbOfInks({ width, height, data: inks }: Raster): Raster {
  const srgbOfProduct = Uint8Array.from(
    { length: 255 * 255 + 1 },
    (_, product) => 255 * toSrgb(product / 255 ** 2) + 0.5,
  );
  const data = new Uint8Array(width * height * 3);
  for (let to = 0, from = 0; to < data.length; to += 3, from += 4) {
    const black = inks[from + 3];
    for (let ink = 0; ink < 3; ink++)
      data[to + ink] = srgbOfProduct[(255 - inks[from + ink]) * (255 - black)];
  }
  return { width, height, channels: 3, data };
}

export async function decodeWithSharp(bytes: Uint8Array, reading: Reading): Promise<Raster> {
  const { sixteenBit, applyProfile, tolerant } = reading;
  const image = await openImage(bytes, {
    failOn: tolerant ? "none" : "error",
    // libvips would give up after a hundred warnings.
    unlimited: tolerant === true,
    ignoreIcc: !applyProfile,
  });
  const { data, info } = await image
    .toColourspace(colourSpaceOf(reading))
    .raw({ depth: sixteenBit ? "ushort" : "uchar" })
    .toUint8Array();
  const { width, height, channels } = info;
  if (!sixteenBit) return { width, height, channels, data };
  const samples = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
  const note = channels === 1 ? noteOnFlattening(samples) : undefined;
  return { width, height, channels, data: toEightBits(samples), note };
}

function sparkChannelsOf({ space, bitsPerSample = 8, hasAlpha }: Metadata): number {
  if (space === "b-w" || space === "grey16") return bitsPerSample < 8 ? 3 : 1;
  return hasAlpha ? 4 : 3;
}

/** Spark's pixels, for a kind whose header we leave to sharp. A gray picture's profile is never applied. */
export async function decodeByMetadata(
  bytes: Uint8Array,
  { applyProfile }: { applyProfile: boolean },
): Promise<Raster> {
  const metadata = await checkedMetadata(bytes);
  const channels = sparkChannelsOf(metadata);
  const gray = channels === 1;
  const raster = await decodeWithSharp(bytes, {
    gray,
    sixteenBit: metadata.depth === "ushort",
    applyProfile: applyProfile && !gray,
  });
  return toSparkLayout(raster, channels);
}
