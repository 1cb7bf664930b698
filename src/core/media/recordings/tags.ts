// Steps over the tags around MP3, AAC and FLAC, which may hold pictures of any size.
import type { MediaFile } from "../common/file";
import { readAt, textAt } from "./reading";

const ID3_HEADER_BYTES = 10;
const ID3_HAS_FOOTER = 0x10;
const ID3V1_BYTES = 128;
const APE_FOOTER_BYTES = 32;
const APE_HAS_HEADER = 0x80;
const MOST_TAGS = 16;

/** The length of the ID3v2 tag that these bytes start with, or 0. */
export function id3Length(bytes: Buffer): number {
  const isTag = bytes.length >= ID3_HEADER_BYTES && textAt(bytes, 0, 3) === "ID3" && bytes[3] <= 4;
  if (!isTag) return 0;
  const content = bytes.subarray(6, 10).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);
  return content + ID3_HEADER_BYTES * (bytes[5] & ID3_HAS_FOOTER ? 2 : 1);
}

export async function endOfLeadingTags(file: MediaFile): Promise<number> {
  let at = 0;
  for (let count = 0; count < MOST_TAGS; count++) {
    const length = id3Length(await readAt(file, at, ID3_HEADER_BYTES));
    if (!length) break;
    at += length;
  }
  if (at > file.size) throw new Error("it is cut short within its tags");
  return at;
}

export async function startOfTrailingTags(file: MediaFile): Promise<number> {
  const length = ID3V1_BYTES + APE_FOOTER_BYTES;
  if (file.size < length) return file.size;
  const tail = await readAt(file, file.size - length, length);
  const id3 = textAt(tail, APE_FOOTER_BYTES, 3) === "TAG" ? ID3V1_BYTES : 0;
  const footer = tail.subarray(ID3V1_BYTES - id3);
  if (textAt(footer, 0, 8) !== "APETAGEX") return file.size - id3;
  const ape = footer.readUInt32LE(12) + (footer[23] & APE_HAS_HEADER ? APE_FOOTER_BYTES : 0);
  return file.size - id3 - (ape < file.size - id3 ? ape : 0);
}
