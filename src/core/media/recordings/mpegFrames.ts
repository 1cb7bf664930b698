// The frame headers of MPEG audio, and the summary that encoders put in a first, silent frame.
import type { Frame, FrameHeader } from "./frames";
import { textAt } from "./reading";

export interface Summary {
  duration: number;
  bytes?: number;
  /** The seconds of frames that are no part of the sound, with the summary's own. */
  padding: number;
}

const MPEG_1 = 3;
const MONO = 3;
const SAMPLE_RATES = [44_100, 48_000, 32_000];
/** By the version's two bits: MPEG 2.5, none, MPEG 2 and MPEG 1. */
const RATE_DIVISORS = [4, 0, 2, 1];
/** In kbit/s, by layer. */
const MPEG_1_BIT_RATES = [
  [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const LATER_BIT_RATES = [
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
  [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

const VBRI_AT = 36;
const XING_HAS_FRAMES = 1;
const XING_HAS_BYTES = 2;
/** The lengths of Xing's fields, each of which is there if its bit is set. */
const XING_FIELD_BYTES = [4, 4, 100, 4];
const LAME_GAPS_AT = 21;

export function parseMpegHeader(bytes: Buffer, at: number): FrameHeader | undefined {
  if (at + 4 > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const version = (bytes[at + 1] >> 3) & 3;
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  const bitRates = version === MPEG_1 ? MPEG_1_BIT_RATES : LATER_BIT_RATES;
  const bitRate = bitRates[layer - 1]?.[bytes[at + 2] >> 4];
  const sampleRate = SAMPLE_RATES[(bytes[at + 2] >> 2) & 3] / RATE_DIVISORS[version];
  if (!bitRate || !Number.isFinite(sampleRate)) return undefined;
  const samples = [384, 1152, version === MPEG_1 ? 1152 : 576][layer - 1];
  const slotBytes = layer === 1 ? 4 : 1;
  const slots = Math.floor((samples * bitRate * 125) / sampleRate / slotBytes);
  const padding = (bytes[at + 2] >> 1) & 1;
  return {
    codec: `MP${layer}`,
    length: (slots + padding) * slotBytes,
    samples,
    sampleRate,
    channels: bytes[at + 3] >> 6 === MONO ? 1 : 2,
  };
}

/** The samples that the encoder added before and after the sound. */
function readGaps(lame: Buffer): number {
  if (lame.length < LAME_GAPS_AT + 3 || !/^(LAME|Lav[cf])/.test(textAt(lame, 0))) return 0;
  const gaps = lame.readUIntBE(LAME_GAPS_AT, 3);
  return (gaps >> 12) + (gaps & 0xfff);
}

export function readSummary({ bytes, samples, sampleRate, channels }: Frame): Summary | undefined {
  if (textAt(bytes, VBRI_AT) === "VBRI" && bytes.length >= VBRI_AT + 18) {
    const duration = (bytes.readUInt32BE(VBRI_AT + 14) * samples) / sampleRate;
    return duration
      ? { duration, bytes: bytes.readUInt32BE(VBRI_AT + 10), padding: samples / sampleRate }
      : undefined;
  }
  const sideInfoBytes = (samples === 1152 ? [17, 32] : [9, 17])[channels - 1];
  const xing = bytes.subarray(4 + sideInfoBytes);
  if (xing.length < 16 || !["Xing", "Info"].includes(textAt(xing, 0))) return undefined;
  const flags = xing.readUInt32BE(4);
  if (!(flags & XING_HAS_FRAMES)) return undefined;
  const lameAt = XING_FIELD_BYTES.reduce(
    (at, length, bit) => at + ((flags >> bit) & 1) * length,
    8,
  );
  const gaps = readGaps(xing.subarray(lameAt));
  const total = xing.readUInt32BE(8) * samples - gaps;
  if (total <= 0) return undefined;
  const declaredBytes = flags & XING_HAS_BYTES ? xing.readUInt32BE(12) : undefined;
  return {
    duration: total / sampleRate,
    bytes: declaredBytes,
    padding: (gaps + samples) / sampleRate,
  };
}
