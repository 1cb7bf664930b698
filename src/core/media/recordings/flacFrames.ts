// FLAC's stream header, and its frames, which state their place in time but not their length.
import type { Packet } from "./listening";

export interface StreamInfo {
  blockSize: number;
  sampleRate: number;
  channels: number;
  bits: number;
  /** 0 where the encoder could not go back to write it. */
  samples: number;
}

export interface FlacFrame {
  at: number;
  firstSample: number;
  samples: number;
}

export const STREAM_INFO_BYTES = 34;
const SYNC = 0xff;
const SHORTEST_FRAME = 9;
/** Codes from here on are stereo, stored as a sum or a difference. */
const FIRST_STEREO_CODE = 8;
const BITS_BY_CODE = [0, 8, 12, -1, 16, 20, 24, 32];

export function parseStreamInfo(block: Buffer): StreamInfo {
  return {
    blockSize: block.readUInt16BE(2),
    sampleRate: block.readUIntBE(10, 3) >> 4,
    channels: ((block[12] >> 1) & 7) + 1,
    bits: ((block.readUInt16BE(12) >> 4) & 31) + 1,
    samples: (block[13] & 15) * 2 ** 32 + block.readUInt32BE(14),
  };
}

function nextCrc(crc: number, byte: number, bits: number, polynomial: number): number {
  let next = crc ^ (byte << (bits - 8));
  for (let i = 0; i < 8; i++) next = (next << 1) ^ (next >> (bits - 1) ? polynomial : 0);
  return next;
}

/** Whether a frame starts these bytes and its checksum closes somewhere within them. */
export function holdsWholeFrame(bytes: Buffer): boolean {
  let crc = 0;
  for (const [i, byte] of bytes.entries()) {
    crc = nextCrc(crc, byte, 16, 0x18005);
    if (!crc && i >= SHORTEST_FRAME - 1) return true;
  }
  return false;
}

/** The frame's number is coded as in UTF-8. */
function readNumber(bytes: Buffer, at: number): { number: number; end: number } {
  const ones = Math.clz32(~bytes[at] << 24);
  const end = at + Math.max(1, Math.min(ones, 7));
  const rest = bytes.subarray(at + 1, end);
  return {
    end,
    number: rest.reduce((sum, byte) => sum * 64 + (byte & 63), bytes[at] & (127 >> ones)),
  };
}

function samplesOf(code: number, stated: number): number {
  if (code === 1) return 192;
  if (code <= 5) return 144 << code;
  return code <= 7 ? stated + 1 : 1 << code;
}

function parseHeader(bytes: Buffer, at: number, info: StreamInfo): FlacFrame | undefined {
  if ((bytes[at + 1] & 0xfe) !== 0xf8 || at + SHORTEST_FRAME > bytes.length) return undefined;
  const sizeCode = bytes[at + 2] >> 4;
  const rateCode = bytes[at + 2] & 15;
  const channelCode = bytes[at + 3] >> 4;
  const channels = channelCode < FIRST_STEREO_CODE ? channelCode + 1 : 2;
  const bits = BITS_BY_CODE[(bytes[at + 3] >> 1) & 7] || info.bits;
  if (!sizeCode || channels !== info.channels || bits !== info.bits) return undefined;

  const { number, end } = readNumber(bytes, at + 4);
  const sizeBytes = { 6: 1, 7: 2 }[sizeCode] ?? 0;
  const rateBytes = { 12: 1, 13: 2, 14: 2 }[rateCode] ?? 0;
  const crcAt = end + sizeBytes + rateBytes;
  const crc = bytes.subarray(at, crcAt).reduce((sum, byte) => nextCrc(sum, byte, 8, 0x107), 0);
  if (crc !== bytes[crcAt]) return undefined;

  const countsSamples = bytes[at + 1] & 1;
  const firstSample = countsSamples ? number : number * info.blockSize;
  const samples = samplesOf(sizeCode, sizeBytes && bytes.readUIntBE(end, sizeBytes));
  return { at, firstSample, samples };
}

/** The frames that start among these bytes. The last may be incomplete. */
export function flacFramesIn(bytes: Buffer, info: StreamInfo): FlacFrame[] {
  const found: FlacFrame[] = [];
  for (let at = bytes.indexOf(SYNC); at >= 0; at = bytes.indexOf(SYNC, at + 1)) {
    const frame = parseHeader(bytes, at, info);
    if (frame) found.push(frame);
  }
  if (found.length < 2) return found;
  // Samples can look like a header, but not like one that continues a neighbour.
  const starts = new Set(found.map(({ firstSample }) => firstSample));
  const ends = new Set(found.map(({ firstSample, samples }) => firstSample + samples));
  return found.filter(
    ({ firstSample, samples }) => ends.has(firstSample) || starts.has(firstSample + samples),
  );
}

export function flacPacketsIn(bytes: Buffer, info: StreamInfo): Packet[] {
  const frames = flacFramesIn(bytes, info);
  const packets = frames.map(({ at, firstSample }, i) => ({
    bytes: bytes.subarray(at, frames[i + 1]?.at),
    time: firstSample / info.sampleRate,
  }));
  if (packets.length && !holdsWholeFrame(packets.at(-1)!.bytes)) packets.pop();
  return packets;
}
