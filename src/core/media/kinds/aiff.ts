import { asBuffer } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import { chunksIn, isPlaceholder, lackingChunk, type Chunk } from "../recordings/chunks";
import { missingBytes } from "../recordings/damage";
import {
  A_LAW,
  floats,
  integers,
  MU_LAW,
  pcmSound,
  UNSIGNED_8,
  type Encoding,
} from "../recordings/pcm";
import { readHeader, textAt } from "../recordings/reading";
import { soundReaders, type Sound } from "../recordings/sound";

const COMMON_BYTES = 18;
/** An offset and a block size come before the samples. */
const DATA_HEADER_BYTES = 8;
const EXPONENT_BIAS = 16_383;

/** The sample rate is an 80-bit float. */
function readRate(bytes: Buffer, at: number): number {
  const exponent = bytes.readUInt16BE(at) - EXPONENT_BIAS;
  const rate = Math.round(bytes.readUInt32BE(at + 2) * 2 ** (exponent - 31));
  return rate < 2 ** 31 ? rate : 0;
}

function encodingOf(compression: string, width: number): Encoding | undefined {
  return {
    none: integers(width, "big"),
    twos: integers(width, "big"),
    sowt: integers(width, "little"),
    in24: integers(3, "big"),
    in32: integers(4, "big"),
    fl32: floats(4, "big"),
    fl64: floats(8, "big"),
    "raw ": UNSIGNED_8,
    ulaw: MU_LAW,
    alaw: A_LAW,
  }[compression.toLowerCase()];
}

async function readAiff(file: MediaFile): Promise<Sound> {
  const isCompressed = textAt(await readHeader(file, 8, 4), 0) === "AIFC";
  let common: Buffer | undefined;
  let data: Chunk | undefined;
  for await (const chunk of chunksIn(file, "big")) {
    if (chunk.name === "COMM")
      common = await readHeader(file, chunk.start, COMMON_BYTES + (isCompressed ? 4 : 0));
    if (chunk.name === "SSND") data = chunk;
    if (common && data) break;
  }
  if (!common || !data) throw await lackingChunk(file, "sound");

  const skipped = DATA_HEADER_BYTES + (await readHeader(file, data.start, 4)).readUInt32BE(0);
  const start = data.start + skipped;
  const length = isPlaceholder(data.length) ? undefined : data.length - skipped;
  const facts = { channels: common.readUInt16BE(0), sampleRate: readRate(common, 8) };
  const compression = isCompressed ? textAt(common, COMMON_BYTES) : "NONE";
  const encoding = encodingOf(compression, Math.ceil(common.readUInt16BE(6) / 8));
  if (encoding) return pcmSound(file, { ...facts, encoding, start, length });
  return {
    facts,
    codec: `AIFF's ${compression}`,
    bytes: file.size - start,
    findDamage: async () => missingBytes(file.size, start + (length ?? 0)),
  };
}

export const aiff: Kind = {
  type: "aif",
  name: "AIFF",
  medium: "audio",
  extensions: ["aif", "aiff", "aifc"],
  inconclusive: true,
  // file-type takes any IFF file for it.
  confirm: (head) => ["AIFF", "AIFC"].includes(textAt(asBuffer(head), 8)),
  ...soundReaders(readAiff),
};
