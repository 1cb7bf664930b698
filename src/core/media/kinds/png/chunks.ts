// The chunks of a PNG, and new PNGs made of them.
import { crc32 } from "node:zlib";
import { asBuffer } from "../../common/bytes";

export const ColourType = { Gray: 0, Rgb: 2, Palette: 3, GrayAlpha: 4, Rgba: 6 } as const;
/** Where IHDR has its colour type. */
export const COLOUR_TYPE_AT = 9;

export interface Chunk {
  name: string;
  data: Buffer;
}

export interface StoredChunk extends Chunk {
  checksum: number;
}

export interface Structure {
  width: number;
  height: number;
  depth: number;
  colourType: number;
  /** Up to IEND, or to the first that is cut off. */
  chunks: StoredChunk[];
}

const SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
const IHDR_BYTES = 13;
/** A chunk's length, name and checksum. */
const FRAMING_BYTES = 12;
/** The bit depths that each colour type allows. */
const DEPTHS: Record<number, number[] | undefined> = {
  [ColourType.Gray]: [1, 2, 4, 8, 16],
  [ColourType.Rgb]: [8, 16],
  [ColourType.Palette]: [1, 2, 4, 8],
  [ColourType.GrayAlpha]: [8, 16],
  [ColourType.Rgba]: [8, 16],
};

function readChunks(png: Buffer): StoredChunk[] {
  const chunks: StoredChunk[] = [];
  let at = SIGNATURE.length;
  while (at + FRAMING_BYTES <= png.length && chunks.at(-1)?.name !== "IEND") {
    const end = at + 8 + png.readUInt32BE(at);
    if (end + 4 > png.length) break;
    const name = png.toString("latin1", at + 4, at + 8);
    chunks.push({ name, data: png.subarray(at + 8, end), checksum: png.readUInt32BE(end) });
    at = end + 4;
  }
  return chunks;
}

/** Undefined if the header is damaged. */
export function readStructure(bytes: Uint8Array): Structure | undefined {
  const png = asBuffer(bytes);
  if (!png.subarray(0, SIGNATURE.length).equals(SIGNATURE)) return undefined;
  const chunks = readChunks(png);
  if (chunks[0]?.name !== "IHDR" || chunks[0].data.length !== IHDR_BYTES) return undefined;
  const header = chunks[0].data;
  const [depth, colourType, compression, filter, interlace] = header.subarray(8);
  if (!DEPTHS[colourType]?.includes(depth) || compression || filter || interlace > 1)
    return undefined;
  return {
    width: header.readUInt32BE(0),
    height: header.readUInt32BE(4),
    depth,
    colourType,
    chunks,
  };
}

export function dataOf({ chunks }: Structure, name: string): Buffer | undefined {
  return chunks.find((chunk) => chunk.name === name)?.data;
}

export function checksumOf({ name, data }: Chunk): number {
  const ofName = crc32(Buffer.from(name, "latin1"));
  return data.length ? crc32(data, ofName) : ofName;
}

/** Adds the signature and IEND. */
export function writePng(chunks: Chunk[]): Buffer {
  const parts = [...chunks, { name: "IEND", data: Buffer.alloc(0) }].flatMap((chunk) => {
    const framing = Buffer.alloc(FRAMING_BYTES);
    framing.writeUInt32BE(chunk.data.length);
    framing.write(chunk.name, 4, "latin1");
    framing.writeUInt32BE(checksumOf(chunk), 8);
    return [framing.subarray(0, 8), chunk.data, framing.subarray(8)];
  });
  return Buffer.concat([SIGNATURE, ...parts]);
}
