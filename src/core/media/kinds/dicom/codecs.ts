// Decodes a compressed frame. Each library is loaded for the first frame that needs it.
import { inflateRawSync } from "node:zlib";
import { decodeWithSharp } from "../../common/decoding";
import { needLibrary } from "../../common/libraries";
import { refuseHugeImage, Undecodable, type Raster } from "../../common/raster";
import { checkedMetadata } from "../../common/vips";
import { isTrap, readWasm } from "../../common/wasm";
import type { Frame, Layout } from "./layout";
import { decodeRle } from "./rle";
import type { Compression } from "./syntaxes";
import { bitsOf, integersOf, interleave } from "./values";

type Decode = (bytes: Uint8Array, layout: Layout) => Frame | Promise<Frame>;
type DecoderClass = new () => CornerstoneDecoder;

/** Adobe's marker, saying that the three components are red, green and blue. */
const RGB_MARKER = Buffer.from("ffee000e41646f626500640000000000", "hex");
/** After a frame this large an instance is dropped, since WebAssembly never gives memory back. */
const MOST_KEPT_SAMPLES = 16e6;

/** The stream's own shape counts where the tags differ. */
function frameOf({ data, width, height, channels }: Raster, bits: number, layout: Layout): Frame {
  const bitsAllocated = bits > 8 ? 16 : 8;
  if (bits > 16) throw new Undecodable(`its samples of ${bits} bits cannot be decoded here`);
  if (!data.length || data.length !== (width * height * channels * bitsAllocated) / 8)
    throw new Error("its compressed pixels cannot be decoded");
  const bitsStored = Math.min(bits, layout.bitsStored);
  const actual = { ...layout, width, height, samples: channels, bitsAllocated, bitsStored };
  return { ...actual, values: integersOf(data, actual) };
}

function inflateFrame(bytes: Uint8Array, layout: Layout): Frame {
  const { width, height, samples, bitsAllocated, isPlanar } = layout;
  const count = width * height * samples;
  const length = Math.ceil((count * bitsAllocated) / 8);
  // It may be padded to an even length.
  const inflated = inflateRawSync(bytes, { maxOutputLength: length + 1 }).subarray(0, length);
  if (inflated.length < length) throw new Error("its compressed pixels end too soon");
  const values = bitsAllocated === 1 ? bitsOf(inflated, 0, count) : integersOf(inflated, layout);
  return { ...layout, values: isPlanar ? interleave(values, samples) : values };
}

async function decodeJpeg(bytes: Uint8Array, layout: Layout): Promise<Frame> {
  if (layout.bitsStored > 8)
    throw new Undecodable(`JPEG of ${layout.bitsStored} bits cannot be decoded here`);
  // A JFIF or Adobe marker of the stream's own overrules this one.
  const parts =
    layout.colours === "RGB" ? [bytes.subarray(0, 2), RGB_MARKER, bytes.subarray(2)] : [bytes];
  const stream = Buffer.concat(parts);
  await checkedMetadata(stream);
  const gray = layout.samples === 1;
  const raster = await decodeWithSharp(stream, { gray });
  return frameOf(raster, 8, gray ? layout : { ...layout, colours: "RGB" });
}

async function decodeLosslessJpeg(bytes: Uint8Array, layout: Layout): Promise<Frame> {
  const { Decoder } = await needLibrary(import("jpeg-lossless-decoder-js"));
  const decoder = new Decoder();
  let decoded;
  try {
    decoded = decoder.decode(new Uint8Array(bytes).buffer, 0, bytes.length);
  } catch {
    throw new Error("its compressed pixels cannot be decoded");
  }
  const { xDim: width, yDim: height, numComp: channels, precision } = decoder;
  if (channels !== layout.samples || (channels > 1 && precision > 8))
    throw new Undecodable("this form of lossless JPEG cannot be decoded here");
  refuseHugeImage(width, height);
  const data = new Uint8Array(decoded.buffer);
  return frameOf({ data, width, height, channels }, precision, layout);
}

function runDecoder(Decoder: DecoderClass, bytes: Uint8Array, layout: Layout): Frame {
  const decoder = new Decoder();
  try {
    decoder.getEncodedBuffer(bytes.length).set(bytes);
    decoder.decode();
    const { width, height, componentCount: channels, bitsPerSample } = decoder.getFrameInfo();
    const data = decoder.getDecodedBuffer();
    const frame = frameOf({ data, width, height, channels }, bitsPerSample, layout);
    const isPlanar = channels > 1 && decoder.getInterleaveMode?.() === 0;
    return isPlanar ? { ...frame, values: interleave(frame.values, channels) } : frame;
  } finally {
    decoder.delete();
  }
}

function wasmCodec(
  importCodec: () => Promise<{ default: CornerstoneCodec }>,
  wasmName: string,
  className: string,
): Decode {
  let Decoder: DecoderClass | undefined;
  async function load(): Promise<DecoderClass> {
    const [{ default: create }, wasmBinary] = await Promise.all([
      importCodec(),
      readWasm(wasmName),
    ]);
    const quiet = (): void => undefined;
    return (await create({ wasmBinary, print: quiet, printErr: quiet }))[className];
  }
  return async (bytes, layout) => {
    Decoder ??= await needLibrary(load());
    try {
      const frame = runDecoder(Decoder, bytes, layout);
      if (frame.values.length > MOST_KEPT_SAMPLES) Decoder = undefined;
      return frame;
    } catch (error) {
      Decoder = undefined;
      if (isTrap(error)) throw new Undecodable("the decoder failed on it");
      // An exception of C++ arrives as a number.
      throw error instanceof Undecodable
        ? error
        : new Error("its compressed pixels cannot be decoded");
    }
  };
}

export const DECODERS: Record<Compression, Decode> = {
  RLE: decodeRle,
  Deflate: inflateFrame,
  JPEG: decodeJpeg,
  "Lossless JPEG": decodeLosslessJpeg,
  "JPEG-LS": wasmCodec(
    () => import("@cornerstonejs/codec-charls/decodewasmjs"),
    "charlswasm_decode.wasm",
    "JpegLSDecoder",
  ),
  "JPEG 2000": wasmCodec(
    () => import("@cornerstonejs/codec-openjpeg/decodewasmjs"),
    "openjpegwasm_decode.wasm",
    "J2KDecoder",
  ),
};
