// The codecs of sound in Ogg, each known by its stream's first packet.
import { openFlac, openOpus, openVorbis, OPUS_RATE, type PacketDecoder } from "./codecs";
import { parseStreamInfo, STREAM_INFO_BYTES } from "./flacFrames";
import { textAt } from "./reading";

export interface OggCodec {
  name: string;
  channels: number;
  sampleRate: number;
  /** The samples at the start that are not played. */
  preSkip?: number;
  isSound(packet: Buffer): boolean;
  /** `headers` are the packets before the sound. */
  open?(headers: Buffer[]): Promise<PacketDecoder>;
}

const FLAC_INFO_AT = 17;

export function identifyCodec(head: Buffer): OggCodec | undefined {
  const startsWith = (text: string, length: number): boolean =>
    head.length >= length && textAt(head, 0, text.length) === text;
  if (startsWith("\x01vorbis", 30))
    return {
      name: "Vorbis",
      channels: head[11],
      sampleRate: head.readUInt32LE(12),
      isSound: (packet) => !(packet[0] & 1),
      open: (headers) => openVorbis(head, headers.at(-1)!),
    };
  if (startsWith("OpusHead", 19))
    return {
      name: "Opus",
      channels: head[9],
      sampleRate: OPUS_RATE,
      preSkip: head.readUInt16LE(10),
      isSound: (packet) => textAt(packet, 0) !== "Opus",
      open: () => openOpus(head),
    };
  if (startsWith("\x7fFLAC", FLAC_INFO_AT + STREAM_INFO_BYTES)) {
    const { channels, sampleRate } = parseStreamInfo(head.subarray(FLAC_INFO_AT));
    const isSound = (packet: Buffer): boolean => packet[0] === 0xff;
    return { name: "FLAC", channels, sampleRate, isSound, open: openFlac };
  }
  if (startsWith("Speex   ", 52))
    return {
      name: "Speex",
      channels: head.readUInt32LE(48),
      sampleRate: head.readUInt32LE(36),
      isSound: (packet) => !packet.equals(head),
    };
  return undefined;
}
