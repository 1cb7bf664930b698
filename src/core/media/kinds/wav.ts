import { asBuffer } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { Sniffed } from "../common/sniffed";
import { chunksIn, isPlaceholder, lackingChunk, type Chunk } from "../recordings/chunks";
import { missingBytes } from "../recordings/damage";
import {
  A_LAW,
  floats,
  integers,
  MU_LAW,
  pcmSound,
  refuseEmptyFormat,
  UNSIGNED_8,
  type Encoding,
} from "../recordings/pcm";
import { readHeader, textAt } from "../recordings/reading";
import { soundReaders, type Sound } from "../recordings/sound";

type Order = "little" | "big";

interface Format {
  tag: number;
  channels: number;
  sampleRate: number;
  bytesPerSecond: number;
  frameBytes: number;
  bits: number;
}

/** RIFX is big-endian. RF64 and BW64 keep lengths past 4 GB in a `ds64` chunk. */
const FORMS = ["RIFF", "RIFX", "RF64", "BW64"];
const TAGS = { pcm: 1, float: 3, aLaw: 6, muLaw: 7, extensible: 0xfffe };
const COMPRESSED: Record<number, string | undefined> = {
  0x02: "ADPCM",
  0x11: "IMA ADPCM",
  0x31: "GSM",
  0x50: "MP2 in WAV",
  0x55: "MP3 in WAV",
};
const FORMAT_BYTES = 16;
const SUBFORMAT_AT = 24;
const EXTENSIBLE_BYTES = 40;

function claim(head: Uint8Array): Sniffed | undefined {
  const bytes = asBuffer(head);
  if (!FORMS.includes(textAt(bytes, 0)) || textAt(bytes, 8) !== "WAVE") return undefined;
  return { type: "wav", mime: "audio/wav", label: "WAV audio" };
}

function numberAt(bytes: Buffer, at: number, length: number, order: Order): number {
  return order === "little" ? bytes.readUIntLE(at, length) : bytes.readUIntBE(at, length);
}

async function readFormat(
  file: MediaFile,
  { start, length }: Chunk,
  order: Order,
): Promise<Format> {
  const isLong = length >= EXTENSIBLE_BYTES;
  const bytes = await readHeader(file, start, isLong ? EXTENSIBLE_BYTES : FORMAT_BYTES);
  const tag = numberAt(bytes, 0, 2, order);
  return {
    tag: tag === TAGS.extensible && isLong ? numberAt(bytes, SUBFORMAT_AT, 4, order) : tag,
    channels: numberAt(bytes, 2, 2, order),
    sampleRate: numberAt(bytes, 4, 4, order),
    bytesPerSecond: numberAt(bytes, 8, 4, order),
    frameBytes: numberAt(bytes, 12, 2, order),
    bits: numberAt(bytes, 14, 2, order),
  };
}

function encodingOf(
  { tag, channels, frameBytes, bits }: Format,
  order: Order,
): Encoding | undefined {
  // A sample may be padded, and some writers leave the channels out of the frame's length.
  const width = Math.max(Math.floor(frameBytes / channels), Math.ceil(bits / 8));
  if (tag === TAGS.pcm) return width === 1 ? UNSIGNED_8 : integers(width, order);
  if (tag === TAGS.float) return floats(width, order);
  return { [TAGS.aLaw]: A_LAW, [TAGS.muLaw]: MU_LAW }[tag];
}

function compressedSound(
  file: MediaFile,
  { tag, channels, sampleRate, bytesPerSecond }: Format,
  { start, length, samples }: { start: number; length?: number; samples?: number },
): Sound {
  refuseEmptyFormat(channels, sampleRate);
  const bytes = Math.min(length ?? Infinity, file.size - start);
  const byRate = bytesPerSecond ? bytes / bytesPerSecond : undefined;
  return {
    facts: { channels, sampleRate, duration: samples && length ? samples / sampleRate : byRate },
    codec: COMPRESSED[tag] ?? `WAV format ${tag}`,
    bytes,
    findDamage: async () => missingBytes(file.size, start + (length ?? 0)),
  };
}

async function readWav(file: MediaFile): Promise<Sound> {
  const form = await readHeader(file, 0, 8);
  const order = textAt(form, 0) === "RIFX" ? "big" : "little";
  let format: Format | undefined;
  let data: Chunk | undefined;
  let longLength: number | undefined;
  let samples: number | undefined;
  for await (const chunk of chunksIn(file, order)) {
    const { name, start } = chunk;
    if (name === "fmt ") format = await readFormat(file, chunk, order);
    if (name === "fact") samples = numberAt(await readHeader(file, start, 4), 0, 4, order);
    if (name === "ds64") longLength = Number((await readHeader(file, start, 16)).readBigInt64LE(8));
    if (name === "data") data = chunk;
    if (format && data) break;
  }
  if (!format || !data) throw await lackingChunk(file, "sound");

  const { start } = data;
  const formEnd = numberAt(form, 4, 4, order) + form.length;
  const isEmpty = data.length === 0 && formEnd === file.size;
  const stated = isPlaceholder(data.length) && !isEmpty ? undefined : data.length;
  const length = longLength && longLength > 0 ? longLength : stated;
  const encoding = encodingOf(format, order);
  if (!encoding) return compressedSound(file, format, { start, length, samples });
  return pcmSound(file, { ...format, encoding, start, length });
}

export const wav: Kind = {
  type: "wav",
  medium: "audio",
  extensions: ["wav"],
  claim,
  ...soundReaders(readWav),
};
