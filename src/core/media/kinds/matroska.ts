// Matroska, and WebM, which is the same with fewer codecs.
import { isAllZeros } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import { containerReaders } from "../recordings/container";
import { missingBytes, ZEROS_AFTER_HEADER, ZEROS_AT_END, type Damage } from "../recordings/damage";
import { readAt } from "../recordings/reading";

interface Element {
  id: string;
  /** Of its content. */
  start: number;
  /** A live recording leaves it open. */
  end?: number;
}

const SEGMENT = "18538067";
const CLUSTER = "1f43b675";
const LONGEST_HEADER = 12;
/** Each cluster holds a few seconds, and costs a read. */
const MOST_ELEMENTS = { disk: 20_000, network: 16 };
const PROBE_BYTES = 256;

/** The leading zero bits of a number's first byte count its other bytes. */
function widthOf(first: number | undefined): number {
  return first ? Math.clz32(first) - 23 : Infinity;
}

async function readElement(file: MediaFile, at: number): Promise<Element | undefined> {
  const header = await readAt(file, at, LONGEST_HEADER);
  const idBytes = widthOf(header[0]);
  const width = widthOf(header[idBytes]);
  if (idBytes + width > header.length) return undefined;
  const mask = 0xff >> width;
  const first = header[idBytes] & mask;
  const rest = header.subarray(idBytes + 1, idBytes + width);
  const isOpen = first === mask && rest.every((byte) => byte === 0xff);
  const start = at + idBytes + width;
  const end = isOpen ? undefined : start + rest.reduce((sum, byte) => sum * 256 + byte, first);
  return { id: header.toString("hex", 0, idBytes), start, end };
}

async function findDamageWithin(file: MediaFile, segment: Element): Promise<Damage | undefined> {
  const most = file.readNow ? MOST_ELEMENTS.disk : MOST_ELEMENTS.network;
  let clusters = 0;
  let at = segment.start;
  for (let count = 0; count < most && at < (segment.end ?? file.size); count++) {
    const element = await readElement(file, at);
    if (!element) {
      const isLost = isAllZeros(await readAt(file, at, PROBE_BYTES));
      return isLost ? { reason: clusters ? ZEROS_AT_END : ZEROS_AFTER_HEADER } : undefined;
    }
    if (element.end === undefined) return undefined;
    if (element.end > file.size) return { reason: "its end is cut off" };
    if (element.id === CLUSTER) clusters++;
    at = element.end;
  }
  return undefined;
}

async function findDamage(file: MediaFile): Promise<Damage | undefined> {
  const headerEnd = (await readElement(file, 0))?.end ?? 0;
  const segment = await readElement(file, headerEnd);
  if (!segment) {
    const isLost = isAllZeros(await readAt(file, headerEnd, PROBE_BYTES));
    return { reason: isLost ? ZEROS_AFTER_HEADER : "it is cut short within its header" };
  }
  if (segment.id !== SEGMENT) return undefined;
  return missingBytes(file.size, segment.end ?? 0) ?? findDamageWithin(file, segment);
}

export const webm: Kind = {
  type: "webm",
  name: "WebM",
  medium: "video",
  extensions: ["webm"],
  maySniffAs: ["mkv"],
  ...containerReaders(findDamage),
};

export const mkv: Kind = {
  type: "mkv",
  name: "Matroska",
  medium: "video",
  extensions: ["mkv", "mka"],
  mediumByExtension: { mka: "audio" },
  maySniffAs: ["webm"],
  ...containerReaders(findDamage),
};
