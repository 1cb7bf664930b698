// Opens MP4 and Matroska with Mediabunny, through ranges and within a budget.
import type { Input, InputTrack } from "mediabunny";
import { formatBytes } from "../../base/words";
import type { MediaFile } from "../common/file";
import { Undecodable } from "../common/raster";

/** Room for the index of a day of video. Without an index, a search would read the whole file. */
const MOST_READ_BYTES = 96e6;

const CODEC_NAMES: Record<string, string | undefined> = {
  avc: "H.264",
  opus: "Opus",
  vorbis: "Vorbis",
  prores: "ProRes",
  mp4v: "MPEG-4 Part 2",
  "V_MPEG4/ISO/ASP": "MPEG-4 Part 2",
  jpeg: "Motion JPEG",
  s263: "H.263",
  samr: "AMR",
};

export function demuxerLibrary(): Promise<typeof import("mediabunny")> {
  return import("mediabunny");
}

export async function withInput<Result>(
  file: MediaFile,
  use: (input: Input) => Promise<Result>,
): Promise<Result> {
  const { CustomSource, Input, MATROSKA, MP4, QTFF, WEBM } = await demuxerLibrary();
  let budget = MOST_READ_BYTES;
  const source = new CustomSource({
    getSize: () => file.size,
    read(start, end) {
      if (end - start > budget)
        throw new Undecodable(`it needs more than ${formatBytes(MOST_READ_BYTES)} to be read`);
      budget -= end - start;
      return file.read(start, end);
    },
    prefetchProfile: file.readNow ? "fileSystem" : "network",
    // These come of reading ahead, and what is really needed is asked for again.
    handleUnhandledError() {},
  });
  const input = new Input({ source, formats: [MP4, QTFF, MATROSKA, WEBM] });
  try {
    return await use(input);
  } finally {
    input.dispose();
  }
}

export async function codecNameOf(track: InputTrack): Promise<string> {
  const id = (await track.getCodec()) ?? (await track.getInternalCodecId());
  if (typeof id !== "string") return "an unknown codec";
  return CODEC_NAMES[id] ?? id.replace(/^[AV]_/, "").toUpperCase();
}

/** A copy, as the library hands out views of its cache. */
export function descriptionOf(config: { description?: unknown }): Uint8Array | undefined {
  const { description } = config;
  if (!ArrayBuffer.isView(description))
    return description ? new Uint8Array(description as ArrayBuffer) : undefined;
  const { buffer, byteOffset, byteLength } = description;
  return new Uint8Array(buffer, byteOffset, byteLength).slice();
}
