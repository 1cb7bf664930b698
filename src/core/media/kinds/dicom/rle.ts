// DICOM's run-length compression (PS3.5, annex G): a PackBits segment for each byte of each sample.
import { asBuffer } from "../../common/bytes";
import type { Frame, Layout } from "./layout";
import { bitsOf, integersOf } from "./values";

const HEADER_BYTES = 64;
const MOST_SEGMENTS = 15;
const NO_OPERATION = 128;

/** Writes to every `step`th byte of `out`, from `first` on. */
function unpack(segment: Uint8Array, out: Uint8Array, first: number, step: number): void {
  let to = first;
  for (let from = 0; from < segment.length - 1 && to < out.length;) {
    const code = segment[from++];
    if (code < NO_OPERATION) {
      const end = Math.min(from + code + 1, segment.length);
      for (; from < end; from++, to += step) out[to] = segment[from];
    } else if (code > NO_OPERATION) {
      for (let left = 257 - code; left > 0; left--, to += step) out[to] = segment[from];
      from++;
    }
  }
  if (to < out.length) throw new Error("its compressed pixels end too soon");
}

export function decodeRle(compressed: Uint8Array, layout: Layout): Frame {
  const { width, height, samples, bitsAllocated } = layout;
  const bytes = asBuffer(compressed);
  const sampleBytes = Math.ceil(bitsAllocated / 8);
  const count = samples * sampleBytes;
  if (bytes.length < HEADER_BYTES || count > MOST_SEGMENTS || bytes.readUInt32LE(0) !== count)
    throw new Error("its compressed pixels do not match its tags");
  const out = new Uint8Array(Math.ceil((width * height * samples * bitsAllocated) / 8));
  const starts = Array.from({ length: count }, (_, i) => bytes.readUInt32LE(4 + i * 4));
  starts.forEach((start, i) => {
    // A sample's highest byte comes first.
    const byte = i % sampleBytes;
    const place = i - byte + (sampleBytes - 1 - byte);
    unpack(bytes.subarray(start, starts[i + 1]), out, place, count);
  });
  const values = bitsAllocated === 1 ? bitsOf(out, 0, width * height) : integersOf(out, layout);
  return { ...layout, values };
}
