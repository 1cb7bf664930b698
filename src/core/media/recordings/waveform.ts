// A sound's peaks over time: of all of a short one, and of excerpts of a long one.
import { mapLimited } from "../../base/threads/ordered";
import type { PreviewRequest } from "../common/preview";
import type { Channels } from "./codecs";

export interface Passage {
  channels: Channels;
  /** In seconds, where the format tells it. */
  time?: number;
}

export interface Listener {
  /** Decodes the recording from its start. */
  all(): AsyncIterable<Passage>;
  /** Fetches a little from this share of the way through, to be decoded when it is iterated. */
  excerpt(share: number): Promise<AsyncIterable<Passage>>;
  /** How long a decoder gives wrong samples after a jump, in seconds. */
  settling: number;
  close(): void;
}

export interface Extent {
  duration?: number;
  sampleRate?: number;
  bytes: number;
  /** A gap is then lost sound, and no mere miss of an excerpt. */
  isDamaged: boolean;
}

export interface Waveform {
  bars: Uint8Array;
  /** The greatest sample, where 1 is full scale. Unknown if only excerpts were heard. */
  peak?: number;
  /** The seconds that were decoded, if that was all. */
  duration?: number;
}

interface Heard {
  levels: number[];
  samples?: number;
}

export const EXCERPT_SECONDS = 0.25;
const SMALL = { bars: 256, wholeSeconds: 60, wholeBytes: 8e6, excerpts: 64 };
const DETAILED = { bars: 1024, wholeSeconds: 300, wholeBytes: 64e6, excerpts: 200 };
const BLOCK_SAMPLES = 16;
/** Ends the work on a file that is far longer than its header says. */
const MOST_BLOCKS = 4e6;
const READS_AT_ONCE = 8;
/** Anything quieter is not scaled up to full height, so that near silence looks it. */
const QUIETEST_FULL_HEIGHT = 0.03;

function peakOf(channels: Channels, start: number, end: number): number {
  let peak = 0;
  for (const samples of channels) {
    for (let i = start; i < end; i++) {
      const level = Math.abs(samples[i]);
      if (level > peak && level < Infinity) peak = level;
    }
  }
  return peak;
}

function greatest(levels: number[]): number {
  return levels.reduce((most, level) => Math.max(most, level), 0);
}

async function hearAll(listener: Listener, extent: Extent, bars: number): Promise<Heard> {
  const { duration, sampleRate, isDamaged } = extent;
  // The last packet is filled up with samples that are never played.
  const played =
    duration && sampleRate && !isDamaged ? Math.round(duration * sampleRate) : Infinity;
  let samples = 0;
  const blocks: number[] = [];
  for await (const { channels } of listener.all()) {
    const length = Math.min(channels[0]?.length ?? 0, played - samples);
    for (let at = 0; at < length; at += BLOCK_SAMPLES)
      blocks.push(peakOf(channels, at, Math.min(at + BLOCK_SAMPLES, length)));
    samples += length;
    if (samples === played || blocks.length > MOST_BLOCKS) break;
  }
  const count = Math.min(bars, blocks.length);
  const edge = (bar: number): number => Math.floor((bar * blocks.length) / count);
  const levels = Array.from({ length: count }, (_, bar) =>
    greatest(blocks.slice(edge(bar), edge(bar + 1))),
  );
  return { levels, samples };
}

async function hearExcerpt(
  passages: AsyncIterable<Passage>,
  settling: number,
  sampleRate: number,
): Promise<{ level: number; time?: number } | undefined> {
  const skipped = Math.round(settling * sampleRate);
  let heard = 0;
  let level = 0;
  let time: number | undefined;
  for await (const passage of passages) {
    const length = passage.channels[0]?.length ?? 0;
    time ??= passage.time;
    level = Math.max(level, peakOf(passage.channels, Math.max(0, skipped - heard), length));
    heard += length;
    if (heard >= skipped + EXCERPT_SECONDS * sampleRate) break;
  }
  return heard > skipped ? { level, time } : undefined;
}

/** Bytes are not spread evenly over time, so each bar takes the excerpt that proved nearest. */
async function levelsOfExcerpts(
  listener: Listener,
  { duration, sampleRate = 0, isDamaged }: Extent,
  count: number,
): Promise<number[]> {
  const shares = Array.from({ length: count }, (_, i) => (i + 0.5) / count);
  const excerpts = await mapLimited(shares, READS_AT_ONCE, listener.excerpt);
  const points: { share: number; level: number }[] = [];
  for (const [i, excerpt] of excerpts.entries()) {
    const heard = await hearExcerpt(excerpt, listener.settling, sampleRate);
    if (!heard && !isDamaged) continue;
    const { level, time } = heard ?? { level: 0 };
    points.push({ level, share: duration && time !== undefined ? time / duration : shares[i] });
  }
  if (!points.length) return [];
  return shares.map((share) => {
    const distances = points.map((point) => Math.abs(point.share - share));
    return points[distances.indexOf(Math.min(...distances))].level;
  });
}

/** Nothing, if nothing could be decoded. Closes the listener. */
export async function drawWaveform(
  listener: Listener,
  extent: Extent,
  { detailed }: PreviewRequest,
): Promise<Waveform | undefined> {
  const { bars, wholeSeconds, wholeBytes, excerpts } = detailed ? DETAILED : SMALL;
  const isShort = (extent.duration ?? 0) <= wholeSeconds && extent.bytes <= wholeBytes;
  try {
    const { levels, samples }: Heard = isShort
      ? await hearAll(listener, extent, bars)
      : { levels: await levelsOfExcerpts(listener, extent, excerpts) };
    if (!levels.length) return undefined;
    const peak = greatest(levels);
    const scale = 255 / Math.max(peak, QUIETEST_FULL_HEIGHT);
    return {
      bars: Uint8Array.from(levels, (level) => Math.round(level * scale)),
      peak: isShort ? peak : undefined,
      duration: samples && extent.sampleRate && samples / extent.sampleRate,
    };
  } finally {
    listener.close();
  }
}
