// Chooses the frame that stands for a video.
import type { EncodedPacket, EncodedPacketSink, InputVideoTrack } from "mediabunny";
import { formatBytes } from "../../base/words";
import { isAllZeros } from "../common/bytes";
import type { KeyFrame } from "../common/preview";
import { Undecodable } from "../common/raster";
import { codecNameOf, demuxerLibrary, descriptionOf } from "./demuxing";

/** Videos often open with black or a title. */
const SHARE_OF_DURATION = 1 / 3;
const LARGEST_FRAME = 8e6;
/** A key frame of fewer bytes than this for each pixel, and for the encoder's notes, is all but blank. */
const BLANK = { bytesPerPixel: 0.002, notes: 1000 };
const FOLLOWING = { packets: 30, bytes: 512e3 };

async function choosePacket(
  track: InputVideoTrack,
  sink: EncodedPacketSink,
  duration: number | undefined,
): Promise<EncodedPacket | null> {
  const first = await sink.getFirstKeyPacket();
  if (!first || !duration) return first;
  async function findLater(first: EncodedPacket, time: number): Promise<EncodedPacket | null> {
    const before = await sink.getKeyPacket(time);
    return before && before.timestamp > first.timestamp ? before : sink.getNextKeyPacket(first);
  }
  const later = await findLater(first, duration * SHARE_OF_DURATION).catch(() => null);
  // Containers also mark frames that a decoder cannot start from.
  const isUsable =
    later && !isAllZeros(later.data) && (await track.determinePacketType(later)) !== "delta";
  return isUsable ? later : first;
}

/** A short clip may have only one key frame, and fade in from it. */
async function withFollowing(
  sink: EncodedPacketSink,
  key: EncodedPacket,
): Promise<EncodedPacket[]> {
  const packets = [key];
  let bytes = 0;
  while (packets.length <= FOLLOWING.packets) {
    const next = await sink.getNextPacket(packets.at(-1)!).catch(() => null);
    bytes += next?.data.length ?? 0;
    if (!next || bytes > FOLLOWING.bytes || isAllZeros(next.data)) break;
    packets.push(next);
  }
  return packets;
}

/** Without a `duration`, as of a file that cannot be searched, the first frame. */
export async function readKeyFrame(
  track: InputVideoTrack,
  duration: number | undefined,
): Promise<KeyFrame> {
  const codecName = await codecNameOf(track);
  const config = await track.getDecoderConfig();
  if (!config) throw new Undecodable(`${codecName} video cannot be decoded here`);
  const library = await demuxerLibrary();
  const sink = new library.EncodedPacketSink(track);
  const packet = await choosePacket(track, sink, duration);
  if (!packet) throw new Undecodable("it holds no frame to show");

  if (packet.data.length > LARGEST_FRAME)
    throw new Undecodable(`its frames are larger than ${formatBytes(LARGEST_FRAME)}`);
  const { codec, codedWidth, codedHeight } = config;
  const pixels = (await track.getCodedWidth()) * (await track.getCodedHeight());
  const isBlank = packet.data.length < pixels * BLANK.bytesPerPixel + BLANK.notes;
  const packets = isBlank ? await withFollowing(sink, packet) : [packet];
  return {
    bytes: Buffer.concat(packets.map(({ data }) => data)),
    packets: packets.map(({ data, timestamp }) => ({ length: data.length, timestamp })),
    codecName,
    config: { codec, codedWidth, codedHeight, description: descriptionOf(config) },
    rotation: await track.getRotation(),
    mirrored: await track.getFlip(),
    width: await track.getDisplayWidth(),
    height: await track.getDisplayHeight(),
  };
}
