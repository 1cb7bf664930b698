import { asBuffer, isAllZeros } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { Sniffed } from "../common/sniffed";
import { mpegLibrary, openMpeg } from "../recordings/codecs";
import { missingSeconds, type Damage } from "../recordings/damage";
import {
  findCutFrame,
  findFrames,
  findZeroTail,
  framesIn,
  isCounted,
  measureDuration,
  startsRun,
  type Frames,
} from "../recordings/frames";
import { listenToStream, LOSSY_SETTLING } from "../recordings/listening";
import { parseMpegHeader, readSummary, type Summary } from "../recordings/mpegFrames";
import { readAt, textAt } from "../recordings/reading";
import { soundReaders, type Sound } from "../recordings/sound";
import { endOfLeadingTags, id3Length } from "../recordings/tags";
import { parseAdtsHeader, readAac } from "./aac";
import { readFlac } from "./flac";

/** Encoders differ in which frames and tags they count, so a little may seem to be missing. */
const LEAST_SHARE = 0.98;
const MOST_MISCOUNTED_FRAMES = 1.5;

/** Two bytes of signature are too few to go by. */
function confirm(head: Uint8Array): boolean {
  const bytes = asBuffer(head);
  if (id3Length(bytes) || startsRun(bytes, 0, parseMpegHeader, 2)) return true;
  const first = parseMpegHeader(bytes, 0);
  return first?.codec === "MP3" && isAllZeros(bytes.subarray(first.length));
}

/** file-type finds nothing where padding follows the tag. */
function recognize(head: Uint8Array): Sniffed | undefined {
  if (!id3Length(asBuffer(head))) return undefined;
  return { type: "mp3", mime: "audio/mpeg", label: "MP3 audio" };
}

async function findCut(
  file: MediaFile,
  frames: Frames,
  summary?: Summary,
): Promise<Damage | undefined> {
  if (!summary?.bytes || file.size - frames.start >= summary.bytes) return undefined;
  const measured = await measureDuration(file, frames, parseMpegHeader);
  const duration = Math.max(0, measured - summary.padding);
  const { samples, sampleRate } = frames.first;
  const isCut = isCounted(frames)
    ? duration < summary.duration - (MOST_MISCOUNTED_FRAMES * samples) / sampleRate
    : duration < summary.duration * LEAST_SHARE && file.size < summary.bytes * LEAST_SHARE;
  return isCut ? missingSeconds(duration, summary.duration) : undefined;
}

async function readMp3(file: MediaFile): Promise<Sound> {
  // A long tag hides from `sniff` what follows it.
  const afterTags = await readAt(file, await endOfLeadingTags(file), 8);
  if (textAt(afterTags, 0) === "fLaC") return readFlac(file);
  if (parseAdtsHeader(afterTags, 0)) return readAac(file);

  const frames = await findFrames(file, parseMpegHeader);
  const { first, end } = frames;
  const { codec, channels, sampleRate } = first;
  const summary = readSummary(first);
  // Of files that were joined, the summary covers the first alone.
  const isCovered = summary && (end - frames.start) * LEAST_SHARE <= (summary.bytes ?? Infinity);
  const duration = isCovered
    ? summary.duration
    : await measureDuration(file, frames, parseMpegHeader);
  const start = frames.start + (summary && !isCovered ? first.length : 0);
  const split = (bytes: Buffer) => framesIn(bytes, parseMpegHeader);
  return {
    facts: { channels, sampleRate, duration },
    codec,
    bytes: end - start,
    findDamage: async () =>
      (await findZeroTail(file, frames)) ??
      (await findCut(file, frames, summary)) ??
      findCutFrame(file, frames, parseMpegHeader),
    listen: async () =>
      listenToStream(file, { start, end, duration, split }, await openMpeg(), LOSSY_SETTLING),
  };
}

export const mp3: Kind = {
  type: "mp3",
  variants: ["mp2", "mp1"],
  medium: "audio",
  extensions: ["mp3", "mp2"],
  confirm,
  recognize,
  loadDecoder: mpegLibrary,
  ...soundReaders(readMp3),
};
