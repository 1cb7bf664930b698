// How the writer compresses a page.
import { pipeline, Readable } from "node:stream";
import { createGzip, gzipSync } from "node:zlib";
import type { CompressionCodec } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import type { Compression } from "../../base/query";

export interface Codec {
  name: CompressionCodec;
  compress(pieces: Uint8Array[]): Uint8Array[];
  /** For a page too large to hold. Each piece, given or yielded, need last only until the next. */
  compressStream(pieces: AsyncIterable<Uint8Array>, rawSize: number): AsyncIterable<Uint8Array>;
}

/** A snappy stream is its length and then blocks that stand alone, so pieces can be compressed apart. */
async function* snappyStream(
  pieces: AsyncIterable<Uint8Array>,
  rawSize: number,
): AsyncGenerator<Uint8Array> {
  const length = new ByteWriter(8);
  length.appendVarInt(rawSize);
  yield length.getBytes();
  for await (const piece of pieces) {
    const compressed = snappyCompress(piece);
    // Each piece comes with a length of its own, which ends at the first byte below 0x80.
    const blocksStart = compressed.findIndex((byte) => byte < 0x80) + 1;
    yield compressed.subarray(blocksStart);
  }
}

function gzipStream(pieces: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  async function* copies(): AsyncGenerator<Uint8Array> {
    for await (const piece of pieces) yield Buffer.from(piece);
  }
  // A failure reaches whoever iterates the last stream.
  return pipeline(
    Readable.from(copies(), { objectMode: false }),
    createGzip({ chunkSize: 1 << 20 }),
    () => {},
  );
}

export const CODECS: Record<Compression, Codec> = {
  none: { name: "UNCOMPRESSED", compress: (pieces) => pieces, compressStream: (pieces) => pieces },
  snappy: {
    name: "SNAPPY",
    compress: (pieces) => [snappyCompress(Buffer.concat(pieces))],
    compressStream: snappyStream,
  },
  gzip: {
    name: "GZIP",
    compress: (pieces) => [gzipSync(Buffer.concat(pieces))],
    compressStream: gzipStream,
  },
};
