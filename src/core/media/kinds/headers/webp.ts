// A WebP's size and EXIF block, from its chunks' headers.
import { asBuffer } from "../../common/bytes";
import { upright } from "../../common/exif";
import type { MediaFile } from "../../common/file";
import type { Facts } from "../../common/preview";

const FIRST_CHUNK = 12;
const CHUNK_HEAD = 8;
const HEADER_END = 30;
const FOURTEEN_BITS = 0x3fff;
const Flag = { Exif: 0x08, Alpha: 0x10 } as const;
const MOST_CHUNKS = 10_000;
const MOST_EXIF_BYTES = 1 << 20;

function firstChunkOf(head: Buffer): string {
  return head.toString("latin1", FIRST_CHUNK, FIRST_CHUNK + 4);
}

function storedFacts(head: Buffer): Facts {
  const chunk = firstChunkOf(head);
  if (chunk === "VP8 ") {
    const width = head.readUInt16LE(26) & FOURTEEN_BITS;
    return { width, height: head.readUInt16LE(28) & FOURTEEN_BITS, channels: 3 };
  }
  if (chunk === "VP8L") {
    const bits = head.readUInt32LE(21);
    const width = (bits & FOURTEEN_BITS) + 1;
    const height = ((bits >>> 14) & FOURTEEN_BITS) + 1;
    return { width, height, channels: (bits >>> 28) & 1 ? 4 : 3 };
  }
  if (chunk !== "VP8X") return {};
  const channels = head[20] & Flag.Alpha ? 4 : 3;
  return { width: head.readUIntLE(24, 3) + 1, height: head.readUIntLE(27, 3) + 1, channels };
}

export async function webpExif(file: MediaFile): Promise<Uint8Array | undefined> {
  const head = asBuffer(await file.read(0, HEADER_END));
  if (firstChunkOf(head) !== "VP8X" || !(head[20] & Flag.Exif)) return undefined;
  let at = FIRST_CHUNK;
  for (let i = 0; i < MOST_CHUNKS && at + CHUNK_HEAD <= file.size; i++) {
    const chunk = asBuffer(await file.read(at, at + CHUNK_HEAD));
    const length = chunk.readUInt32LE(4);
    const start = at + CHUNK_HEAD;
    if (chunk.toString("latin1", 0, 4) === "EXIF")
      return file.read(start, start + Math.min(length, MOST_EXIF_BYTES));
    // Chunks are padded to an even length.
    at = start + length + (length % 2);
  }
  return undefined;
}

export async function webpFacts(file: MediaFile): Promise<Facts> {
  const head = asBuffer(await file.read(0, HEADER_END));
  return upright(storedFacts(head), await webpExif(file));
}
