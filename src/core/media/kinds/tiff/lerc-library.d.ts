declare module "lerc" {
  interface Decoded {
    pixels: (Uint8Array | Int16Array | Float32Array)[];
    /** 0 for each pixel that has no value. */
    mask?: Uint8Array | null;
  }
  const lerc: {
    decode(blob: ArrayBuffer, options: { returnPixelInterleavedDims: boolean }): Decoded;
  };
  export default lerc;
}
