// Listens to the sound of an MP4 or Matroska file that has no video.
import type { EncodedPacket, InputAudioTrack } from "mediabunny";
import { openFlac, openMpeg, openOpus, openVorbis, type PacketDecoder } from "./codecs";
import { demuxerLibrary, descriptionOf } from "./demuxing";
import { decodePackets, LOSSY_SETTLING, type Packet } from "./listening";
import type { Sound } from "./sound";

/** Matroska joins Vorbis's three headers, after their count and the lengths of the first two. */
function openJoinedVorbis(joined: Uint8Array): Promise<PacketDecoder> {
  let at = 1;
  function readLength(): number {
    let length = 0;
    while (joined[at] === 255) length += joined[at++];
    return length + joined[at++];
  }
  const headBytes = readLength();
  const commentBytes = readLength();
  return openVorbis(
    joined.subarray(at, at + headBytes),
    joined.subarray(at + headBytes + commentBytes),
  );
}

async function decoderFor(
  track: InputAudioTrack,
): Promise<(() => Promise<PacketDecoder>) | undefined> {
  const codec = await track.getCodec();
  if (codec === "mp3") return openMpeg;
  if (codec === "flac") return openFlac;
  const description = descriptionOf((await track.getDecoderConfig()) ?? {});
  if (codec === "opus" && description) return () => openOpus(description);
  if (codec === "vorbis" && description) return () => openJoinedVorbis(description);
  return undefined;
}

export async function listenerOfTrack(
  track: InputAudioTrack,
  duration: number | undefined,
): Promise<Sound["listen"]> {
  const open = await decoderFor(track);
  if (!open || !duration) return undefined;
  const { EncodedPacketSink } = await demuxerLibrary();
  const sink = new EncodedPacketSink(track);
  async function* packetsFrom(find: () => Promise<EncodedPacket | null>): AsyncGenerator<Packet> {
    for (let packet = await find(); packet; packet = await sink.getNextPacket(packet))
      yield { bytes: packet.data, time: packet.timestamp };
  }
  return async () => {
    const decoder = await open();
    const hear = (find: () => Promise<EncodedPacket | null>) =>
      decodePackets(decoder, packetsFrom(find));
    return {
      settling: LOSSY_SETTLING,
      close: decoder.close,
      all: () => hear(() => sink.getFirstPacket()),
      excerpt: async (share) => hear(() => sink.getPacket(share * duration)),
    };
  };
}
