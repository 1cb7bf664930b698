// The decoders of compressed sound, behind one shape. Each is loaded on first use.
import { asBuffer } from "../common/bytes";

/** Samples from -1 to 1, for each channel. */
export type Channels = Float32Array[];

export interface PacketDecoder {
  decode(packets: Uint8Array[]): Promise<Channels>;
  /** Before packets that do not follow the last. */
  jump?(): Promise<void>;
  close(): void;
}

export const OPUS_RATE = 48_000;
const OPUS_MAPPING_AT = 18;

export function flacLibrary(): Promise<typeof import("@wasm-audio-decoders/flac")> {
  return import("@wasm-audio-decoders/flac");
}

export function mpegLibrary(): Promise<typeof import("mpg123-decoder")> {
  return import("mpg123-decoder");
}

export function opusLibrary(): Promise<typeof import("opus-decoder")> {
  return import("opus-decoder");
}

export function vorbisLibrary(): Promise<typeof import("@wasm-audio-decoders/ogg-vorbis")> {
  return import("@wasm-audio-decoders/ogg-vorbis");
}

interface Decoded {
  channelData: Channels;
}

async function whenReady(
  decoder: { ready: Promise<void>; free(): void },
  decode: (packets: Uint8Array[]) => Decoded | Promise<Decoded>,
): Promise<PacketDecoder> {
  await decoder.ready;
  return {
    decode: async (packets) => (await decode(packets)).channelData,
    close: () => decoder.free(),
  };
}

export async function openFlac(): Promise<PacketDecoder> {
  const { FLACDecoder } = await flacLibrary();
  const decoder = new FLACDecoder();
  const ready = await whenReady(decoder, (frames) => decoder.decodeFrames(frames));
  // libFLAC would fill the gap with silence, which overruns the library's buffer.
  return { ...ready, jump: () => decoder.reset() };
}

/** Given the summary's frame first, it leaves out the silence that the encoder added. */
export async function openMpeg(): Promise<PacketDecoder> {
  const { MPEGDecoder } = await mpegLibrary();
  const decoder = new MPEGDecoder();
  return whenReady(decoder, (frames) => decoder.decodeFrames(frames));
}

/** `head` is the `OpusHead` packet. */
export async function openOpus(head: Uint8Array): Promise<PacketDecoder> {
  const { OpusDecoder } = await opusLibrary();
  const [family, streamCount, coupledStreamCount, ...table] = head.subarray(OPUS_MAPPING_AT);
  const channels = head[9];
  const decoder = new OpusDecoder({
    channels,
    preSkip: asBuffer(head).readUInt16LE(10),
    ...(family && {
      streamCount,
      coupledStreamCount,
      channelMappingTable: table.slice(0, channels),
    }),
  });
  return whenReady(decoder, (packets) => decoder.decodeFrames(packets));
}

/** Takes the first and the third of Vorbis's header packets. */
export async function openVorbis(head: Uint8Array, setup: Uint8Array): Promise<PacketDecoder> {
  const { OggVorbisDecoder } = await vorbisLibrary();
  const decoder = new OggVorbisDecoder();
  // The library takes packets only as parsed pages, and sets itself up from the first one.
  const header = { vorbisSetup: setup };
  return whenReady(decoder, (packets) => {
    const page = { data: head, codecFrames: packets.map((data) => ({ data, header })) };
    return decoder.decodeOggPages([page as never]);
  });
}
