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

function colourSpaceOf({ gray, sixteenBit }: Reading): string {
  if (gray) return sixteenBit ? "grey16" : "b-w";
  return sixteenBit ? "rgb16" : "srgb";
}

function toEightBits(samples: Uint8Array): Uint8Array {
  const scaled = new Uint8Array(samples.length / 2);
  for (let i = 0; i < scaled.length; i++) {
    const sample = samples[i * 2] | (samples[i * 2 + 1] << 8);
    scaled[i] = sample / 257 + 0.5;
  }
  return scaled;
}

export async function decodeWithSharp(bytes: Uint8Array, reading: Reading): Promise<Raster> {
  const { sixteenBit, applyProfile, tolerant } = reading;
  const image = await openImage(bytes, {
    failOn: tolerant ? "none" : "error",
    ignoreIcc: !applyProfile,
  });
  const { data, info } = await image
    .toColourspace(colourSpaceOf(reading))
    .raw({ depth: sixteenBit ? "ushort" : "uchar" })
    .toUint8Array();
  const { width, height, channels } = info;
  return { width, height, channels, data: sixteenBit ? toEightBits(data) : data };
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
