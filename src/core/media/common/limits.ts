/** 16,383 pixels square: over twice the largest camera sensors, and an A0 scan at 400 dpi. */
export const MOST_PIXELS = 268_402_689;

export const MOST_IMAGE_BYTES = 1_000_000_000;

export const MOST_DECODER_BYTES = 4_000_000_000;
