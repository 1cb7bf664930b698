import { isAllZeros } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import { flacLibrary, openFlac } from "../recordings/codecs";
import {
  missingSeconds,
  ZEROS_AFTER_HEADER,
  ZEROS_AT_END,
  type Damage,
} from "../recordings/damage";
import {
  flacFramesIn,
  flacPacketsIn,
  holdsWholeFrame,
  parseStreamInfo,
  STREAM_INFO_BYTES,
  type StreamInfo,
} from "../recordings/flacFrames";
import { listenToStream } from "../recordings/listening";
import { refuseEmptyFormat } from "../recordings/pcm";
import { readAt, readHeader } from "../recordings/reading";
import { soundReaders, type Sound } from "../recordings/sound";
import { endOfLeadingTags, startOfTrailingTags } from "../recordings/tags";

const SIGNATURE_BYTES = 4;
const BLOCK_HEADER_BYTES = 4;
const LAST_BLOCK = 0x80;
const SHORTEST_TAIL = 32 << 10;

/** Where the frames start. */
async function skipMetadata(file: MediaFile, firstBlock: number): Promise<number> {
  let at = firstBlock;
  for (;;) {
    const header = await readHeader(file, at, BLOCK_HEADER_BYTES);
    if (isAllZeros(header))
      throw new Error(
        isAllZeros(await readAt(file, at, SHORTEST_TAIL))
          ? ZEROS_AFTER_HEADER
          : "its metadata is broken",
      );
    // Some taggers do not mark the last block.
    if (header[0] === 0xff) return at;
    at += BLOCK_HEADER_BYTES + header.readUIntBE(1, 3);
    if (header[0] & LAST_BLOCK) return at;
  }
}

/** The end of the frames, and the samples up to the last whole one, if one is found there. */
async function readTail(
  file: MediaFile,
  start: number,
  info: StreamInfo,
): Promise<{ tail: Buffer; samples?: number }> {
  const end = await startOfTrailingTags(file);
  const rawFrameBytes = Math.ceil(info.bits / 8) * info.channels * info.blockSize;
  const from = Math.max(start, end - Math.max(SHORTEST_TAIL, 3 * rawFrameBytes));
  const tail = await readAt(file, from, end - from);
  const last = flacFramesIn(tail, info).at(-1);
  if (!last) return { tail, samples: tail.length ? undefined : 0 };
  const isWhole = holdsWholeFrame(tail.subarray(last.at));
  return { tail, samples: last.firstSample + (isWhole ? last.samples : 0) };
}

async function findDamage(
  file: MediaFile,
  start: number,
  info: StreamInfo,
): Promise<Damage | undefined> {
  const { tail, samples } = await readTail(file, start, info);
  if (isAllZeros(tail)) {
    const isAllLost = isAllZeros(await readAt(file, start, BLOCK_HEADER_BYTES));
    return { reason: isAllLost ? ZEROS_AFTER_HEADER : ZEROS_AT_END };
  }
  if (samples === undefined || samples >= info.samples) return undefined;
  return missingSeconds(samples / info.sampleRate, info.samples / info.sampleRate);
}

export async function readFlac(file: MediaFile): Promise<Sound> {
  const firstBlock = (await endOfLeadingTags(file)) + SIGNATURE_BYTES;
  const start = await skipMetadata(file, firstBlock);
  const info = parseStreamInfo(
    await readHeader(file, firstBlock + BLOCK_HEADER_BYTES, STREAM_INFO_BYTES),
  );
  const { channels, sampleRate } = info;
  refuseEmptyFormat(channels, sampleRate);
  const samples = info.samples || (await readTail(file, start, info)).samples;
  const duration = samples && samples / sampleRate;
  const split = (bytes: Buffer) => flacPacketsIn(bytes, info);
  return {
    facts: { type: "audio/flac", channels, sampleRate, duration },
    codec: `${info.bits}-bit FLAC`,
    bytes: Math.max(0, file.size - start),
    findDamage: () => findDamage(file, start, info),
    listen: async () =>
      listenToStream(file, { start, end: file.size, duration, split }, await openFlac(), 0),
  };
}

export const flac: Kind = {
  type: "flac",
  medium: "audio",
  extensions: ["flac"],
  loadDecoder: flacLibrary,
  ...soundReaders(readFlac),
};
