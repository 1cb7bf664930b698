// Writes a thumbnail with libjpeg-turbo, which loads in a fraction of sharp's time.
import { JPEG_QUALITY } from "../../common/drawing";
import { needLibrary } from "../../common/libraries";
import type { Raster } from "../../common/raster";
import { readWasm } from "../../common/wasm";

interface Encoder {
  /** Gives the room for the pixels. */
  getDecodedBuffer(frame: Record<string, number | boolean>): Uint8Array;
  setQuality(quality: number): void;
  setProgressive(progressive: number): void;
  encode(): void;
  getEncodedBuffer(): Uint8ClampedArray;
}

/** The library spoils its own memory if a file comes out larger than its pixels. From this size on, even noise does not. */
export const LEAST_ENCODED_SIDE = 48;
/** The start marker and the JFIF segment, which must come first. */
const JFIF_END = 20;

async function load(): Promise<Encoder> {
  const { default: start } = await import("@cornerstonejs/codec-libjpeg-turbo-8bit/wasmjs");
  const library = await start({ wasmBinary: await readWasm("libjpegturbowasm.wasm") });
  const encoder = new library.JPEGEncoder() as Encoder;
  encoder.setQuality(JPEG_QUALITY);
  encoder.setProgressive(0);
  return encoder;
}

let loading: Promise<Encoder> | undefined;

/** `segments` are whole ones to put among its headers. */
export async function encodeJpeg(raster: Raster, segments: Uint8Array[]): Promise<Uint8Array> {
  loading ??= needLibrary(load());
  const encoder = await loading;
  const { width, height, channels: componentCount, data } = raster;
  encoder
    .getDecodedBuffer({ width, height, componentCount, bitsPerSample: 8, isSigned: false })
    .set(data);
  encoder.encode();
  const encoded = new Uint8Array(encoder.getEncodedBuffer());
  return Buffer.concat([encoded.subarray(0, JFIF_END), ...segments, encoded.subarray(JFIF_END)]);
}
