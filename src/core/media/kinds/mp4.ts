// MP4, QuickTime and their relatives, which are a row of boxes.
import { isAllZeros } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import { containerReaders } from "../recordings/container";
import { missingBytes, ZEROS_AFTER_HEADER, ZEROS_AT_END, type Damage } from "../recordings/damage";
import { readAt, textAt } from "../recordings/reading";

interface Box {
  name: string;
  /** Of its content. */
  start: number;
  end: number;
}

const HEADER_BYTES = 8;
const LONG_HEADER_BYTES = 16;
const TO_FILE_END = 0;
const HAS_LONG_LENGTH = 1;
/** A fragmented file has two boxes for every few seconds, and each costs a read. */
const MOST_BOXES = { disk: 20_000, network: 32 };
/** Cameras append trailers of their own, which are no boxes and prove nothing. */
const NEEDED_BOXES = ["moov", "mdat", "moof"];
const PROBE_BYTES = 4096;
const UNCOMPRESSED_SOUND = /sowt|twos|[il]pcm|fpcm|in24|in32|fl32|fl64|raw /;
const LARGEST_SEARCHED_INDEX = 16e6;

async function readBox(file: MediaFile, at: number): Promise<Box | undefined> {
  const header = await readAt(file, at, LONG_HEADER_BYTES);
  const name = textAt(header, 4);
  if (!/^[ -~]{4}$/.test(name)) return undefined;
  const length = header.readUInt32BE(0);
  if (length === TO_FILE_END) return { name, start: at + HEADER_BYTES, end: file.size };
  const isLong = length === HAS_LONG_LENGTH && header.length === LONG_HEADER_BYTES;
  const start = at + (isLong ? LONG_HEADER_BYTES : HEADER_BYTES);
  const end = at + (isLong ? Number(header.readBigUInt64BE(8)) : length);
  return end >= start ? { name, start, end } : undefined;
}

/** Zeros are damage only among compressed samples: raw ones may be silent or black. */
async function findZeros(file: MediaFile, index: Box, data: Box): Promise<Damage | undefined> {
  const length = Math.min(PROBE_BYTES, data.end - data.start);
  if (!isAllZeros(await readAt(file, data.end - length, length))) return undefined;
  const isAllLost = isAllZeros(await readAt(file, data.start, length));
  // Some writers pad the samples, so the end alone counts only if half is lost.
  const middle = Math.floor((data.start + data.end - length) / 2);
  if (!isAllZeros(await readAt(file, middle, length))) return undefined;
  const tables = await readAt(
    file,
    index.start,
    Math.min(index.end - index.start, LARGEST_SEARCHED_INDEX),
  );
  if (UNCOMPRESSED_SOUND.test(tables.toString("latin1"))) return undefined;
  return { reason: isAllLost ? ZEROS_AFTER_HEADER : ZEROS_AT_END };
}

async function findDamage(file: MediaFile): Promise<Damage | undefined> {
  const most = file.readNow ? MOST_BOXES.disk : MOST_BOXES.network;
  const boxes: Box[] = [];
  let at = 0;
  while (at < file.size) {
    if (boxes.length === most) return undefined;
    const box = await readBox(file, at);
    if (!box) break;
    if (box.end > file.size && NEEDED_BOXES.includes(box.name))
      return missingBytes(file.size, box.end);
    boxes.push(box);
    at = box.end;
  }
  const named = (name: string): Box | undefined => boxes.find((box) => box.name === name);
  const index = named("moov");
  const data = named("mdat");
  if (index && data) return findZeros(file, index, data);
  if (!data && at + PROBE_BYTES <= file.size && isAllZeros(await readAt(file, at, PROBE_BYTES)))
    return { reason: ZEROS_AFTER_HEADER };
  // Still pictures and the segments of a stream have no index.
  if (index || named("meta") || named("moof")) return undefined;
  return { reason: "its index is missing, as when a recording is not finished" };
}

export const mp4: Kind = {
  type: "mp4",
  variants: ["m4a", "m4b", "m4v", "mov", "3gp", "3g2", "f4v"],
  medium: "video",
  extensions: ["mp4", "m4a", "m4b", "m4v", "mov", "3gp"],
  mediumByExtension: { m4a: "audio", m4b: "audio" },
  ...containerReaders(findDamage),
};
