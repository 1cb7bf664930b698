// The compressions of a TIFF that turn bytes into bytes.
import { constants, inflateSync } from "node:zlib";
import { needLibrary } from "../../common/libraries";
import { decodeLzw } from "./lzw";
import { Compression } from "./pages";

/** `length` is what the block should give. Damaged data gives less, or throws. */
type Decompress = (stored: Uint8Array, length: number) => Uint8Array | Promise<Uint8Array>;

const NO_OPERATION = 128;
const ZSTD_SIGNATURE = [0x28, 0xb5, 0x2f, 0xfd];

const NAMES: Record<number, string | undefined> = {
  [Compression.None]: "none",
  [Compression.Huffman]: "CCITT",
  [Compression.Fax3]: "CCITT Group 3",
  [Compression.Fax4]: "CCITT Group 4",
  [Compression.Lzw]: "LZW",
  [Compression.OldJpeg]: "old-style JPEG",
  [Compression.Jpeg]: "JPEG",
  [Compression.Deflate]: "Deflate",
  [Compression.PackBits]: "PackBits",
  [Compression.OldDeflate]: "Deflate",
  [Compression.Lerc]: "LERC",
  [Compression.Zstd]: "Zstandard",
  [Compression.Webp]: "WebP",
  33003: "JPEG 2000",
  33005: "JPEG 2000",
  34676: "LogLuv",
  34712: "JPEG 2000",
  34925: "LZMA",
  34933: "PNG",
  50002: "JPEG XL",
  52546: "JPEG XL",
};

export function compressionName(compression: number): string {
  return NAMES[compression] ?? `number ${compression}`;
}

function unpackBits(stored: Uint8Array, length: number): Uint8Array {
  const out = new Uint8Array(length);
  let written = 0;
  for (let at = 0; at + 1 < stored.length && written < length;) {
    const header = stored[at++];
    if (header < NO_OPERATION) {
      const literal = stored.subarray(at, at + Math.min(header + 1, length - written));
      out.set(literal, written);
      written += literal.length;
      at += header + 1;
    } else if (header > NO_OPERATION) {
      const repeats = 257 - header;
      out.fill(stored[at++], written, written + repeats);
      written += repeats;
    }
  }
  return out.subarray(0, written);
}

export function inflate(stored: Uint8Array, most: number): Uint8Array {
  try {
    // libtiff does not ask for the stream's end either.
    return inflateSync(stored, { maxOutputLength: most, finishFlush: constants.Z_SYNC_FLUSH });
  } catch (cause) {
    throw new Error("its Deflate data is damaged", { cause });
  }
}

export function isZstd(stored: Uint8Array): boolean {
  return ZSTD_SIGNATURE.every((byte, i) => stored[i] === byte);
}

export async function decodeZstd(stored: Uint8Array): Promise<Uint8Array> {
  const { decompressZstd } = await needLibrary(import("hyparquet-compressors"));
  try {
    return decompressZstd(stored);
  } catch (cause) {
    throw new Error("its Zstandard data is damaged", { cause });
  }
}

export const DECOMPRESSORS: Record<number, Decompress | undefined> = {
  [Compression.None]: (stored) => stored,
  [Compression.Lzw]: decodeLzw,
  [Compression.Deflate]: inflate,
  [Compression.OldDeflate]: inflate,
  [Compression.PackBits]: unpackBits,
  [Compression.Zstd]: decodeZstd,
};
