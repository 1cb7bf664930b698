import { isAllZeros } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import { Undecodable } from "../common/raster";
import { opusLibrary, vorbisLibrary } from "../recordings/codecs";
import { END_CUT, ZEROS_AFTER_HEADER, ZEROS_AT_END, type Damage } from "../recordings/damage";
import { listenToStream, LOSSY_SETTLING, type Packet } from "../recordings/listening";
import { identifyCodec, type OggCodec } from "../recordings/oggCodecs";
import { LONGEST_PAGE, packetsIn, pagesIn, type Page } from "../recordings/oggPages";
import { refuseEmptyFormat } from "../recordings/pcm";
import { readAt } from "../recordings/reading";
import { soundReaders, type Sound } from "../recordings/sound";

interface Opening {
  codec: OggCodec;
  serial: number;
  headers: Buffer[];
  /** The first with sound on it. */
  page?: Page;
}

/** The comments among the headers may hold pictures. */
const HEAD_BYTES = [16 << 10, 256 << 10, 4 << 20, 32 << 20];
/** No page is this long, so a first one that ends later is from the middle of a broadcast. */
const LONGEST_PAGE_SECONDS = 60;
const ZERO_TAIL_BYTES = 512;

function parseOpening(head: Buffer): Opening | undefined {
  for (const { isFirst, body, serial } of pagesIn(head)) {
    if (!isFirst) break;
    const codec = identifyCodec(body);
    if (!codec) continue;
    const headers: Buffer[] = [];
    for (const { bytes, page } of packetsIn(head, serial)) {
      if (codec.isSound(bytes)) return { codec, serial, headers, page };
      headers.push(bytes);
    }
    return { codec, serial, headers };
  }
  return undefined;
}

async function readOpening(file: MediaFile): Promise<Opening> {
  for (const length of HEAD_BYTES) {
    const head = await readAt(file, 0, length);
    const opening = parseOpening(head);
    if (opening?.page) return opening;
    const last = [...pagesIn(head)].at(-1);
    if (last && isAllZeros(head.subarray(last.end))) throw new Error(ZEROS_AFTER_HEADER);
    if (head.length === file.size && last?.end !== file.size)
      throw new Error("it is cut short within its header");
    if (!opening) throw new Undecodable("its codec cannot be decoded here");
    if (head.length === file.size) return opening;
  }
  throw new Undecodable("its tags are too large to be read");
}

/** Recorders often leave out the mark of the last page, so only an incomplete page proves a cut. */
function findDamage(tail: Buffer, last: Page | undefined): Damage | undefined {
  if (last && last.end > tail.length) return { reason: END_CUT };
  if (last?.isLast) return undefined;
  const rest = tail.subarray(last?.end);
  const startsPage = rest.length > 0 && "OggS".startsWith(rest.toString("latin1", 0, 4));
  if (startsPage) return { reason: END_CUT };
  return rest.length >= ZERO_TAIL_BYTES && isAllZeros(rest) ? { reason: ZEROS_AT_END } : undefined;
}

async function readOgg(file: MediaFile): Promise<Sound> {
  const { codec, serial, headers, page: first } = await readOpening(file);
  const { name, channels, sampleRate, preSkip = 0, open } = codec;
  refuseEmptyFormat(channels, sampleRate);
  const startsLate = first && first.granule > LONGEST_PAGE_SECONDS * sampleRate;
  const origin = startsLate ? first.granule : preSkip;
  const timeOf = ({ granule }: Page): number => Math.max(0, granule - origin) / sampleRate;

  const tail = await readAt(file, Math.max(0, file.size - 2 * LONGEST_PAGE), 2 * LONGEST_PAGE);
  const pages = [...pagesIn(tail)];
  const last = pages.findLast(
    (page) => page.serial === serial && page.granule >= 0 && page.end <= tail.length,
  );
  // Where streams follow one another, the last page tells the length of one alone.
  const isChained = pages.some((page, i) => page.isFirst && i > 0 && !pages[i - 1].isFirst);
  const duration = last && !isChained ? timeOf(last) : undefined;

  function* split(bytes: Buffer): Generator<Packet> {
    for (const packet of packetsIn(bytes, serial)) {
      if (codec.isSound(packet.bytes)) yield { bytes: packet.bytes, time: timeOf(packet.page) };
    }
  }
  const stream = { start: first?.at ?? file.size, end: file.size, duration, split };
  return {
    facts: { channels, sampleRate, duration },
    codec: name,
    bytes: stream.end - stream.start,
    findDamage: async () => findDamage(tail, pages.at(-1)),
    listen: open && (async () => listenToStream(file, stream, await open(headers), LOSSY_SETTLING)),
  };
}

export const ogg: Kind = {
  type: "ogg",
  variants: ["opus", "oga", "ogx", "spx"],
  medium: "audio",
  extensions: ["ogg", "oga", "opus", "spx"],
  loadDecoder: () => Promise.all([vorbisLibrary(), opusLibrary()]),
  ...soundReaders(readOgg),
};
