// These packages come without types.

interface CornerstoneDecoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getFrameInfo(): { width: number; height: number; bitsPerSample: number; componentCount: number };
  getDecodedBuffer(): Uint8Array;
  /** JPEG-LS alone. 0 is plane by plane. */
  getInterleaveMode?(): number;
  delete(): void;
}

type CornerstoneCodec = (options: {
  wasmBinary: Uint8Array;
  print(): void;
  printErr(): void;
}) => Promise<Record<string, new () => CornerstoneDecoder>>;

declare module "@cornerstonejs/codec-openjpeg/decodewasmjs" {
  const create: CornerstoneCodec;
  export default create;
}

declare module "@cornerstonejs/codec-charls/decodewasmjs" {
  const create: CornerstoneCodec;
  export default create;
}

declare module "jpeg-lossless-decoder-js" {
  export class Decoder {
    xDim: number;
    yDim: number;
    numComp: number;
    precision: number;
    decode(buffer: ArrayBufferLike, offset: number, length: number): Uint8Array | Uint16Array;
  }
}
