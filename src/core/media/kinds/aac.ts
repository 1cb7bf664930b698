// AAC without a container, in ADTS frames.
import { asBuffer } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import {
  findCutFrame,
  findFrames,
  findZeroTail,
  measureDuration,
  startsRun,
  type FrameHeader,
} from "../recordings/frames";
import { soundReaders, type Sound } from "../recordings/sound";
import { id3Length } from "../recordings/tags";

const HEADER_BYTES = 7;
const BLOCK_SAMPLES = 1024;
const SAMPLE_RATES = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
  7350,
];
const CHANNELS = [0, 1, 2, 3, 4, 5, 6, 8];

export function parseAdtsHeader(bytes: Buffer, at: number): FrameHeader | undefined {
  const isSynced = bytes[at] === 0xff && (bytes[at + 1] & 0xf6) === 0xf0;
  if (!isSynced || at + HEADER_BYTES > bytes.length) return undefined;
  const sampleRate = SAMPLE_RATES[(bytes[at + 2] >> 2) & 15];
  const length = (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff;
  if (!sampleRate || length < HEADER_BYTES) return undefined;
  const channels = CHANNELS[(bytes.readUInt16BE(at + 2) >> 6) & 7];
  const samples = BLOCK_SAMPLES * ((bytes[at + 6] & 3) + 1);
  return { codec: "AAC", length, samples, sampleRate, channels };
}

export async function readAac(file: MediaFile): Promise<Sound> {
  const frames = await findFrames(file, parseAdtsHeader);
  const { codec, sampleRate, channels } = frames.first;
  const duration = await measureDuration(file, frames, parseAdtsHeader);
  return {
    facts: { type: "audio/aac", sampleRate, channels: channels || undefined, duration },
    codec,
    bytes: frames.end - frames.start,
    findDamage: async () =>
      (await findZeroTail(file, frames)) ?? findCutFrame(file, frames, parseAdtsHeader),
  };
}

export const aac: Kind = {
  type: "aac",
  medium: "audio",
  extensions: ["aac"],
  inconclusive: true,
  confirm: (head) =>
    id3Length(asBuffer(head)) > 0 || startsRun(asBuffer(head), 0, parseAdtsHeader, 2),
  ...soundReaders(readAac),
};
