// The chunks of WAV, AVI and AIFF: a name, a length, and that many bytes padded to an even number.
import { isAllZeros } from "../common/bytes";
import type { MediaFile } from "../common/file";
import { Undecodable } from "../common/raster";
import { ZEROS_AFTER_HEADER } from "./damage";
import { readAt, textAt } from "./reading";

export interface Chunk {
  name: string;
  /** Of its content. */
  start: number;
  /** As declared, which may be past the file's end. */
  length: number;
}

/** The outer chunk's name, length and form. */
export const FORM_BYTES = 12;
const HEADER_BYTES = 8;
const MOST_CHUNKS = 1000;

export async function* chunksIn(
  file: MediaFile,
  order: "little" | "big",
  { start, end } = { start: FORM_BYTES, end: file.size },
): AsyncGenerator<Chunk> {
  let at = start;
  for (let count = 0; at + HEADER_BYTES <= Math.min(end, file.size); count++) {
    if (count === MOST_CHUNKS) throw new Undecodable("its header has too many parts");
    const header = await readAt(file, at, HEADER_BYTES);
    if (isAllZeros(header)) return;
    const length = order === "little" ? header.readUInt32LE(4) : header.readUInt32BE(4);
    yield { name: textAt(header, 0), start: at + HEADER_BYTES, length };
    at += HEADER_BYTES + length + (length % 2);
  }
}

/** For a file whose chunks ran out before a needed one. */
export async function lackingChunk(file: MediaFile, name: string): Promise<Error> {
  const afterForm = await readAt(file, FORM_BYTES + HEADER_BYTES, 64);
  if (isAllZeros(afterForm)) return new Error(ZEROS_AFTER_HEADER);
  return new Error(`it ends before its ${name}`);
}

/** A writer that cannot go back, as to a pipe, leaves 0 or a length just under 2 or 4 GB. */
export function isPlaceholder(length: number): boolean {
  const isNear = (limit: number): boolean => length <= limit && length > limit - 2 ** 17;
  const soxAiff = 0x7f000008;
  return length === 0 || isNear(2 ** 31) || isNear(2 ** 32) || isNear(soxAiff);
}
