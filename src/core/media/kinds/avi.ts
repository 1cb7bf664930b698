// Facts only: browsers play no AVI, and decode few of the codecs that it holds.
import { isAllZeros } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { Drawing, Facts, MediaProblem, PreviewRequest } from "../common/preview";
import { chunksIn, isPlaceholder, lackingChunk, type Chunk } from "../recordings/chunks";
import {
  asProblem,
  missingBytes,
  passIfUnsupported,
  ZEROS_AFTER_HEADER,
} from "../recordings/damage";
import { readAt, readHeader, textAt } from "../recordings/reading";

interface Stream {
  header: Buffer;
  format: Buffer;
}

const STREAM_HEADER_BYTES = 36;
const FORMAT_BYTES = 20;
const SOUND_FORMAT_BYTES = 8;

async function* listsIn(file: MediaFile, name: string, within?: Chunk): AsyncGenerator<Chunk> {
  for await (const chunk of chunksWithin(file, within)) {
    if (chunk.name === "LIST" && textAt(await readAt(file, chunk.start, 4), 0) === name)
      yield chunk;
  }
}

function chunksWithin(file: MediaFile, list?: Chunk): AsyncGenerator<Chunk> {
  return chunksIn(file, "little", list && { start: list.start + 4, end: list.start + list.length });
}

async function firstList(file: MediaFile, name: string, content: string): Promise<Chunk> {
  for await (const list of listsIn(file, name)) return list;
  throw await lackingChunk(file, content);
}

/** The first stream of each type: `vids` and `auds`. */
async function readStreams(file: MediaFile): Promise<Record<string, Stream | undefined>> {
  const streams: Record<string, Stream | undefined> = {};
  for await (const list of listsIn(file, "strl", await firstList(file, "hdrl", "header"))) {
    let header: Buffer | undefined;
    for await (const { name, start } of chunksWithin(file, list)) {
      if (name === "strh") header = await readHeader(file, start, STREAM_HEADER_BYTES);
      if (name !== "strf" || !header) continue;
      const type = textAt(header, 0);
      const format = await readHeader(
        file,
        start,
        type === "vids" ? FORMAT_BYTES : SOUND_FORMAT_BYTES,
      );
      streams[type] ??= { header, format };
    }
  }
  return streams;
}

function rateOf({ header }: Stream): number {
  const scale = header.readUInt32LE(20);
  return scale && header.readUInt32LE(24) / scale;
}

/** Written to a pipe, a file has no true length, nor a true count of frames. */
async function declaredSize(file: MediaFile): Promise<number | undefined> {
  const length = (await readHeader(file, 4, 4)).readUInt32LE(0);
  return isPlaceholder(length) ? undefined : length + 8;
}

async function facts(file: MediaFile): Promise<Facts> {
  const { vids, auds } = await readStreams(file);
  const isTimed = vids && rateOf(vids) && (await declaredSize(file));
  return {
    width: vids?.format.readInt32LE(4),
    // Negative where the rows run from the top.
    height: vids && Math.abs(vids.format.readInt32LE(8)),
    duration: isTimed ? vids.header.readUInt32LE(32) / rateOf(vids) : undefined,
    channels: auds?.format.readUInt16LE(2),
    sampleRate: auds?.format.readUInt32LE(4),
  };
}

async function verify(file: MediaFile): Promise<MediaProblem | undefined> {
  const cut = missingBytes(file.size, (await declaredSize(file)) ?? 0);
  if (cut) return asProblem(cut);
  const frames = await firstList(file, "movi", "frames").catch(passIfUnsupported);
  const isLost = frames && frames.length > 4 && isAllZeros(await readAt(file, frames.start + 4, 8));
  return isLost ? asProblem({ reason: ZEROS_AFTER_HEADER }) : undefined;
}

async function preview(file: MediaFile, { detailed }: PreviewRequest): Promise<Drawing> {
  const unsupported: MediaProblem = { kind: "unsupported", reason: "AVI cannot be decoded here" };
  const drawing = { facts: await facts(file), problem: (await verify(file)) ?? unsupported };
  const video = detailed && (await readStreams(file)).vids;
  if (!video) return drawing;
  const codec = textAt(video.format, 16);
  const details: Drawing["details"] = [
    ["Video codec", /^\w/.test(codec) ? codec : "Uncompressed"],
    ["Frame rate", `${Number(rateOf(video).toFixed(2))} fps`],
  ];
  return { ...drawing, details };
}

export const avi: Kind = {
  type: "avi",
  medium: "video",
  extensions: ["avi"],
  facts,
  preview,
  verify,
};
