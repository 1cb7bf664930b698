// JPEG 2000, bare or in boxes. It is not decoded, but its codestream ends with a marker.
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import { readAt, textAt } from "../recordings/reading";

const START_MARKER = Buffer.of(0xff, 0x4f);
/** No compressed data holds these two bytes. */
const END_MARKER = Buffer.of(0xff, 0xd9);
const MOST_PADDING = 4096;
const MOST_BOXES = 1000;
const TO_FILE_END = 0;
const HAS_LONG_LENGTH = 1;
const CUT = "it is cut short";

async function endOfCodestream(file: MediaFile): Promise<number> {
  if (START_MARKER.equals(await readAt(file, 0, 2))) return file.size;
  for (let at = 0, count = 0; count < MOST_BOXES; count++) {
    const header = await readAt(file, at, 16);
    if (header.length < 16) throw new Error(CUT);
    const length = header.readUInt32BE(0);
    if (length === TO_FILE_END) return file.size;
    at += length === HAS_LONG_LENGTH ? Number(header.readBigUInt64BE(8)) : length;
    if (textAt(header, 4) === "jp2c") return at;
  }
  return file.size;
}

async function verify(file: MediaFile): Promise<undefined> {
  const end = await endOfCodestream(file);
  if (end > file.size) throw new Error(CUT);
  const tail = await readAt(file, Math.max(0, end - MOST_PADDING), Math.min(end, MOST_PADDING));
  if (!tail.includes(END_MARKER)) throw new Error(CUT);
}

export const jpeg2000: Kind = {
  type: "jp2",
  variants: ["j2c"],
  name: "JPEG 2000",
  medium: "scan",
  extensions: ["jp2", "j2k", "j2c"],
  verify,
};
