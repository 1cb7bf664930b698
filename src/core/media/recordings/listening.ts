// Listens to a stream of frames, which can be found again from any byte.
import type { MediaFile } from "../common/file";
import type { PacketDecoder } from "./codecs";
import { readAt } from "./reading";
import { EXCERPT_SECONDS, type Listener, type Passage } from "./waveform";

export interface Packet {
  bytes: Uint8Array;
  /** In seconds, where the format tells it. */
  time?: number;
}

export interface Stream {
  start: number;
  end: number;
  duration?: number;
  /** The whole packets among these bytes, which may start and end anywhere. */
  split(bytes: Buffer): Iterable<Packet>;
}

export const LOSSY_SETTLING = 0.15;
const PACKETS_AT_ONCE = 4;
const SMALLEST_EXCERPT = 8 << 10;
const LARGEST_EXCERPT = 128 << 10;
/** For a second try, where a frame or a page is longer than the excerpt. */
const WIDENING = 8;

export async function* decodePackets(
  decoder: PacketDecoder,
  packets: Iterable<Packet> | AsyncIterable<Packet>,
): AsyncGenerator<Passage> {
  await decoder.jump?.();
  const batch: Packet[] = [];
  async function decodeBatch(): Promise<Passage> {
    const taken = batch.splice(0);
    return { time: taken[0].time, channels: await decoder.decode(taken.map(({ bytes }) => bytes)) };
  }
  for await (const packet of packets) {
    if (packet.bytes.length) batch.push(packet);
    if (batch.length === PACKETS_AT_ONCE) yield await decodeBatch();
  }
  if (batch.length) yield await decodeBatch();
}

export function listenToStream(
  file: MediaFile,
  { start, end, duration, split }: Stream,
  decoder: PacketDecoder,
  settling: number,
): Listener {
  const usualBytes = duration ? ((end - start) / duration) * (settling + EXCERPT_SECONDS) * 2 : 0;
  const excerptBytes = Math.round(
    Math.min(Math.max(usualBytes, SMALLEST_EXCERPT), LARGEST_EXCERPT),
  );
  const packetsAt = async (at: number, length: number): Promise<Iterable<Packet>> =>
    split(await readAt(file, at, Math.min(length, end - at)));
  return {
    settling,
    close: decoder.close,
    async *all() {
      yield* decodePackets(decoder, await packetsAt(start, Infinity));
    },
    async excerpt(share) {
      const at = start + Math.floor((end - start) * share);
      const packets = [...(await packetsAt(at, excerptBytes))];
      if (packets.length) return decodePackets(decoder, packets);
      return decodePackets(decoder, await packetsAt(at, excerptBytes * WIDENING));
    },
  };
}
