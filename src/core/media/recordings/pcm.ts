// Sound that is stored sample by sample, as in WAV, AIFF and AU.
import type { MediaFile } from "../common/file";
import { missingBytes } from "./damage";
import { readAt } from "./reading";
import type { Sound } from "./sound";
import { EXCERPT_SECONDS, type Listener, type Passage } from "./waveform";

export interface Encoding {
  name: string;
  /** Of one sample. */
  bytes: number;
  /** From -1 to 1. */
  read(bytes: Buffer, at: number): number;
}

export interface Layout {
  encoding: Encoding;
  channels: number;
  sampleRate: number;
  start: number;
  /** As declared. Without it, the samples run to the file's end. */
  length?: number;
}

const PIECE_BYTES = 2 << 20;
const LARGEST_EXCERPT = 64 << 10;
/** Buffer reads no longer integer; the rest of one is too faint to draw. */
const WIDEST_INTEGER = 6;

export const UNSIGNED_8: Encoding = {
  name: "8-bit PCM",
  bytes: 1,
  read: (bytes, at) => (bytes[at] - 128) / 128,
};

/** G.711 packs a sign, three bits of exponent and four of mantissa. */
export const MU_LAW: Encoding = {
  name: "µ-law",
  bytes: 1,
  read(bytes, at) {
    const code = ~bytes[at];
    const size = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
    return (code & 128 ? -size : size) / 32768;
  },
};

export const A_LAW: Encoding = {
  name: "A-law",
  bytes: 1,
  read(bytes, at) {
    const code = bytes[at] ^ 0x55;
    const exponent = (code >> 4) & 7;
    const mantissa = ((code & 15) << 4) + 8;
    const size = exponent ? (mantissa + 256) << (exponent - 1) : mantissa;
    return (code & 128 ? size : -size) / 32768;
  },
};

export function integers(width: number, order: "little" | "big"): Encoding | undefined {
  if (!Number.isInteger(width) || width < 1 || width > 8) return undefined;
  const used = Math.min(width, WIDEST_INTEGER);
  const scale = 2 ** (1 - used * 8);
  const read: Encoding["read"] =
    order === "little"
      ? (bytes, at) => bytes.readIntLE(at + width - used, used) * scale
      : (bytes, at) => bytes.readIntBE(at, used) * scale;
  return { name: `${width * 8}-bit PCM`, bytes: width, read };
}

export function floats(width: number, order: "little" | "big"): Encoding | undefined {
  if (width !== 4 && width !== 8) return undefined;
  const type = width === 4 ? "Float" : "Double";
  const method = `read${type}${order === "little" ? "LE" : "BE"}` as const;
  return { name: `${width * 8}-bit float`, bytes: width, read: (bytes, at) => bytes[method](at) };
}

function listen(file: MediaFile, layout: Layout, frames: number): Listener {
  const { encoding, channels, sampleRate, start } = layout;
  const frameBytes = encoding.bytes * channels;
  const framesIn = (bytes: number): number => Math.ceil(bytes / frameBytes);
  const readFrames = (first: number, count: number): Promise<Buffer> =>
    readAt(file, start + first * frameBytes, Math.min(count, frames - first) * frameBytes);

  async function* decode(bytes: Buffer): AsyncGenerator<Passage> {
    const count = Math.floor(bytes.length / frameBytes);
    const decoded = Array.from({ length: channels }, () => new Float32Array(count));
    for (const [channel, samples] of decoded.entries()) {
      const offset = channel * encoding.bytes;
      for (let i = 0; i < count; i++) samples[i] = encoding.read(bytes, offset + i * frameBytes);
    }
    yield { channels: decoded };
  }

  return {
    settling: 0,
    close() {},
    async *all() {
      const step = framesIn(PIECE_BYTES);
      for (let first = 0; first < frames; first += step)
        yield* decode(await readFrames(first, step));
    },
    async excerpt(share) {
      const count = Math.min(Math.ceil(sampleRate * EXCERPT_SECONDS), framesIn(LARGEST_EXCERPT));
      return decode(await readFrames(Math.floor(frames * share), count));
    },
  };
}

export function refuseEmptyFormat(channels: number, sampleRate: number): void {
  if (!channels) throw new Error("its header declares no channels");
  if (!sampleRate) throw new Error("its header declares no sample rate");
}

/** Samples that are all zero are silence, and no damage. */
export function pcmSound(file: MediaFile, layout: Layout): Sound {
  const { encoding, channels, sampleRate, start, length } = layout;
  refuseEmptyFormat(channels, sampleRate);
  const bytes = Math.max(0, Math.min(length ?? Infinity, file.size - start));
  const frames = Math.floor(bytes / (encoding.bytes * channels));
  return {
    facts: { channels, sampleRate, duration: frames / sampleRate },
    codec: encoding.name,
    bytes,
    findDamage: async () => missingBytes(file.size, start + (length ?? 0)),
    listen: async () => listen(file, layout, frames),
  };
}
