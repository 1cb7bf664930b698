// How the header says that a frame is laid out.
import { codeOf, decimalOf, wordsOf, type DataSet, type Tag } from "./tags";

export interface Layout {
  width: number;
  height: number;
  /** For each pixel. */
  samples: number;
  frames: number;
  bitsAllocated: number;
  bitsStored: number;
  isSigned: boolean;
  /** One whole plane follows another. */
  isPlanar: boolean;
  /** The photometric interpretation, such as MONOCHROME2. */
  colours: string;
}

export type Values =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

/** A pixel's samples lie together. The layout is that of the values, which decoding may have changed. */
export interface Frame extends Layout {
  values: Values;
}

export function layoutOf(set: DataSet): Layout {
  const word = (tag: Tag): number => wordsOf(set, tag).at(0) ?? 0;
  const bitsAllocated = word("bitsAllocated");
  const samples = word("samplesPerPixel") || 1;
  return {
    width: word("columns"),
    height: word("rows"),
    samples,
    frames: Math.max(1, Math.floor(decimalOf(set, "frames") ?? 1)),
    bitsAllocated,
    bitsStored: Math.min(word("bitsStored") || bitsAllocated, bitsAllocated),
    isSigned: word("pixelRepresentation") === 1,
    isPlanar: samples > 1 && word("planarConfiguration") === 1,
    colours: codeOf(set, "photometric"),
  };
}
