// Turns a frame's bytes into numbers.
import { Undecodable } from "../../common/raster";
import type { Layout, Values } from "./layout";

type View = new (buffer: ArrayBuffer) => Values;

const UNSIGNED: Record<number, View> = { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array };
const SIGNED: Record<number, View> = { 8: Int8Array, 16: Int16Array, 32: Int32Array };
const FLOAT: Record<number, View> = { 32: Float32Array, 64: Float64Array };

function viewOf(views: Record<number, View>, bytes: Uint8Array, bits: number): Values {
  if (!views[bits]) throw new Undecodable(`its samples of ${bits} bits cannot be decoded here`);
  // A copy is aligned, and ours to change.
  return new views[bits](new Uint8Array(bytes).buffer);
}

/** From little-endian bytes. The bits above the stored ones may hold anything. */
export function integersOf(bytes: Uint8Array, layout: Layout): Values {
  const { bitsAllocated, bitsStored, isSigned } = layout;
  const values = viewOf(isSigned ? SIGNED : UNSIGNED, bytes, bitsAllocated);
  if (bitsStored === bitsAllocated) return values;
  const spare = 32 - bitsStored;
  for (let i = 0; i < values.length; i++) {
    const raised = values[i] << spare;
    values[i] = isSigned ? raised >> spare : raised >>> spare;
  }
  return values;
}

export function floatsOf(bytes: Uint8Array, { bitsAllocated }: Layout): Values {
  return viewOf(FLOAT, bytes, bitsAllocated);
}

/** The lowest bit of a byte comes first. */
export function bitsOf(bytes: Uint8Array, skipped: number, count: number): Values {
  const values = new Uint8Array(count);
  for (let i = 0, bit = skipped; i < count; i++, bit++)
    values[i] = (bytes[bit >> 3] >> (bit & 7)) & 1;
  return values;
}

export function interleave(planes: Values, samples: number): Values {
  const values = planes.slice();
  const pixels = planes.length / samples;
  for (let sample = 0; sample < samples; sample++) {
    for (let i = 0; i < pixels; i++) values[i * samples + sample] = planes[sample * pixels + i];
  }
  return values;
}

/** Two pixels are stored as Y, Y, Cb and Cr. */
export function widenChroma(pairs: Values): Values {
  const values = new Uint16Array((pairs.length / 2) * 3);
  for (let from = 0, to = 0; from < pairs.length; from += 4, to += 6) {
    values[to] = pairs[from];
    values[to + 3] = pairs[from + 1];
    values[to + 1] = pairs[from + 2];
    values[to + 4] = pairs[from + 2];
    values[to + 2] = pairs[from + 3];
    values[to + 5] = pairs[from + 3];
  }
  return values;
}
