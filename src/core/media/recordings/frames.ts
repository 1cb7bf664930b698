// MP3 and raw AAC are bare frames, each with a header that gives its length.
import { mapLimited } from "../../base/threads/ordered";
import { isAllZeros } from "../common/bytes";
import type { MediaFile } from "../common/file";
import { Undecodable } from "../common/raster";
import { END_CUT, ZEROS_AFTER_HEADER, ZEROS_AT_END, type Damage } from "./damage";
import { readAt } from "./reading";
import { endOfLeadingTags, startOfTrailingTags } from "./tags";

export interface FrameHeader {
  codec: string;
  length: number;
  samples: number;
  sampleRate: number;
  /** 0 where the header does not say. */
  channels: number;
}

export type HeaderParser = (bytes: Buffer, at: number) => FrameHeader | undefined;

export interface Frame extends FrameHeader {
  at: number;
  bytes: Buffer;
}

export interface Frames {
  first: Frame;
  start: number;
  end: number;
}

const TRAILING_TAG = /LYRICS|APETAGEX/;
const SYNC = 0xff;
const SEARCHED_BYTES = [8 << 10, 256 << 10];
const COUNTED_BYTES = 2 << 20;
const EXCERPTS = 32;
const EXCERPT_BYTES = 32 << 10;
const READS_AT_ONCE = 8;
/** Longer than any frame, so that a silent last frame is not taken for lost data. */
const ZERO_TAIL_BYTES = 16 << 10;

/** Other bytes can look like one header, but hardly like several in a row. */
export function startsRun(bytes: Buffer, at: number, parse: HeaderParser, count = 3): boolean {
  const first = parse(bytes, at);
  if (!first) return false;
  let next = at + first.length;
  for (let seen = 1; seen < count; seen++) {
    if (next === bytes.length || (seen > 1 && next + 8 > bytes.length)) return true;
    const header = parse(bytes, next);
    if (header?.sampleRate !== first.sampleRate || header.codec !== first.codec) return false;
    next += header.length;
  }
  return true;
}

/** The whole frames among these bytes, which may start and end anywhere. */
export function* framesIn(bytes: Buffer, parse: HeaderParser): Generator<Frame> {
  let expected = -1;
  let at = bytes.indexOf(SYNC);
  while (at >= 0) {
    const header = parse(bytes, at);
    const isWhole = header && at + header.length <= bytes.length;
    if (isWhole && (at === expected || startsRun(bytes, at, parse))) {
      expected = at + header.length;
      yield { ...header, at, bytes: bytes.subarray(at, expected) };
    }
    at = bytes.indexOf(SYNC, Math.max(at + 1, expected));
  }
}

export async function findFrames(file: MediaFile, parse: HeaderParser): Promise<Frames> {
  const start = await endOfLeadingTags(file);
  const end = await startOfTrailingTags(file);
  let head: Buffer = Buffer.alloc(0);
  for (const length of SEARCHED_BYTES) {
    head = await readAt(file, start, Math.min(length, end - start));
    const [first] = framesIn(head, parse);
    if (first) return { first, start: start + first.at, end };
  }
  const lone = parse(head, 0);
  if (isAllZeros(head.subarray(lone?.length))) throw new Error(ZEROS_AFTER_HEADER);
  if (!head.length) throw new Error("it ends before its sound");
  if (lone && lone.length > head.length) throw new Error("it is cut short within its first frame");
  throw new Undecodable("no frames of sound were found in it");
}

/** Counts the frames of a small file, and estimates from excerpts of a large one. */
export async function measureDuration(
  file: MediaFile,
  { start, end }: Frames,
  parse: HeaderParser,
): Promise<number> {
  const size = end - start;
  const isSmall = size <= COUNTED_BYTES;
  const step = (size - EXCERPT_BYTES) / (EXCERPTS - 1);
  const offsets = Array.from({ length: isSmall ? 1 : EXCERPTS }, (_, i) => Math.floor(i * step));
  let seconds = 0;
  let bytes = 0;
  await mapLimited(offsets, READS_AT_ONCE, async (offset) => {
    const excerpt = await readAt(file, start + offset, isSmall ? size : EXCERPT_BYTES);
    for (const { samples, sampleRate, length } of framesIn(excerpt, parse)) {
      seconds += samples / sampleRate;
      bytes += length;
    }
  });
  return isSmall || !bytes ? seconds : (seconds * size) / bytes;
}

/** A download that stopped can leave the rest of its file zero. */
export async function findZeroTail(
  file: MediaFile,
  { start, end }: { start: number; end: number },
): Promise<Damage | undefined> {
  if (end - start < ZERO_TAIL_BYTES) return undefined;
  const tail = await readAt(file, end - ZERO_TAIL_BYTES, ZERO_TAIL_BYTES);
  return isAllZeros(tail) ? { reason: ZEROS_AT_END } : undefined;
}

/** A tag at the end shows that the file is whole, even if it has replaced a part of the last frame. */
export async function findCutFrame(
  file: MediaFile,
  { first, start, end }: Frames,
  parse: HeaderParser,
): Promise<Damage | undefined> {
  if (end < file.size) return undefined;
  const from = Math.max(start, end - EXCERPT_BYTES);
  const tail = await readAt(file, from, end - from);
  const last = [...framesIn(tail, parse)].at(-1);
  if (!last) return undefined;
  const rest = tail.subarray(last.at + last.length);
  // The first frame's header completes one that is itself cut.
  const header = parse(Buffer.concat([rest, first.bytes.subarray(rest.length)]), 0);
  const isCut = rest.length > 0 && header?.sampleRate === first.sampleRate;
  return isCut && !TRAILING_TAG.test(rest.toString("latin1")) ? { reason: END_CUT } : undefined;
}

/** Whether `measureDuration` counts every frame. */
export function isCounted({ start, end }: Frames): boolean {
  return end - start <= COUNTED_BYTES;
}
