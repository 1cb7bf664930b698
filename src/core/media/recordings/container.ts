// Makes `facts`, `preview` and `verify` for the containers of video, which may hold sound alone.
import type { Input, InputAudioTrack, InputVideoTrack } from "mediabunny";
import { messageOf } from "../../base/errors";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { Drawing, Facts, MediaProblem, PreviewRequest } from "../common/preview";
import { Undecodable } from "../common/raster";
import { asProblem, type Damage } from "./damage";
import { codecNameOf, demuxerLibrary, withInput } from "./demuxing";
import { readKeyFrame } from "./keyFrame";
import { drawSound } from "./sound";
import { listenerOfTrack } from "./soundTrack";

interface Tracks {
  video: InputVideoTrack | null;
  audio: InputAudioTrack | null;
  facts: Facts;
}

/** A live recording states no duration. Up to this size, it is read through to find one. */
const LARGEST_SEARCHED = 32e6;
const FRAMES_FOR_RATE = 30;

async function readDuration(input: Input, size: number): Promise<number | undefined> {
  const declared = await input.getDurationFromMetadata();
  if (declared || size > LARGEST_SEARCHED) return declared ?? undefined;
  return (await input.computeDuration()) || undefined;
}

async function readTracks(input: Input, size: number): Promise<Tracks> {
  const video = await input.getPrimaryVideoTrack();
  const audio = await input.getPrimaryAudioTrack();
  if (!video && !audio) throw new Undecodable("it has no video or sound that can be read here");
  const facts: Facts = { duration: await readDuration(input, size) };
  if (video) {
    const sides = [await video.getCodedWidth(), await video.getCodedHeight()];
    const isOnSide = (await video.getRotation()) % 180 !== 0;
    [facts.width, facts.height] = isOnSide ? sides.reverse() : sides;
  } else {
    const { mimeType } = await input.getFormat();
    facts.type = mimeType.replace("video/", "audio/").replace("quicktime", "mp4");
  }
  if (audio) {
    facts.channels = await audio.getNumberOfChannels();
    facts.sampleRate = await audio.getSampleRate();
  }
  return { video, audio, facts };
}

async function detailsOf(video: InputVideoTrack, audio: InputAudioTrack | null) {
  const details: [string, string][] = [["Video codec", await codecNameOf(video)]];
  const stats = await video.computePacketStats(FRAMES_FOR_RATE).catch(() => undefined);
  const rate = Number(stats?.averagePacketRate.toFixed(2));
  if (rate) details.push(["Frame rate", `${rate} fps`]);
  const rotation = await video.getRotation();
  if (rotation) details.push(["Rotation", `${rotation}°`]);
  details.push(["Sound codec", audio ? await codecNameOf(audio) : "No sound"]);
  return details;
}

/** The library also fails on good files that it does not know, so its errors prove no damage. */
function asUnsupported(error: unknown): MediaProblem {
  const reason = messageOf(error);
  const isOurs = error instanceof Undecodable;
  return { kind: "unsupported", reason: isOurs ? reason : `it cannot be read here (${reason})` };
}

async function draw(
  { video, audio, facts }: Tracks,
  bytes: number,
  damage: Damage | undefined,
  request: PreviewRequest,
): Promise<Drawing> {
  const failed = (error: unknown): Drawing => ({ facts, problem: asUnsupported(error) });
  if (!video) {
    const codec = await codecNameOf(audio!);
    const listen = await listenerOfTrack(audio!, facts.duration);
    return drawSound(
      { facts, codec, bytes, listen, findDamage: async () => damage },
      request,
    ).catch(failed);
  }
  const details = request.detailed ? await detailsOf(video, audio) : undefined;
  const drawing = await readKeyFrame(video, damage ? undefined : facts.duration).then(
    (keyFrame) => ({ facts, keyFrame }),
    failed,
  );
  return { ...drawing, details };
}

/** `findDamage` holds the file against its outer structure. */
export function containerReaders(
  findDamage: (file: MediaFile) => Promise<Damage | undefined>,
): Pick<Kind, "facts" | "loadDecoder" | "preview" | "verify"> {
  return {
    facts: (file) => withInput(file, async (input) => (await readTracks(input, file.size)).facts),
    loadDecoder: demuxerLibrary,
    async preview(file, request) {
      const damage = await findDamage(file);
      const drawing = await withInput(file, async (input) =>
        draw(await readTracks(input, file.size), file.size, damage, request),
      ).catch((error): Drawing => ({ problem: asUnsupported(error) }));
      return { ...drawing, problem: asProblem(damage) ?? drawing.problem };
    },
    verify: async (file) => asProblem(await findDamage(file)),
  };
}
