// Small reads that the kinds of sound and video share.
import { asBuffer } from "../common/bytes";
import type { MediaFile } from "../common/file";

/** Shorter than `length` where the file ends. */
export async function readAt(file: MediaFile, start: number, length: number): Promise<Buffer> {
  const end = Math.min(start + length, file.size);
  return start < end ? asBuffer(await file.read(start, end)) : Buffer.alloc(0);
}

/** For a header, without which the file is of no use. */
export async function readHeader(file: MediaFile, start: number, length: number): Promise<Buffer> {
  const bytes = await readAt(file, start, length);
  if (bytes.length < length) throw new Error("it is cut short within its header");
  return bytes;
}

export function textAt(bytes: Buffer, start: number, length = 4): string {
  return bytes.toString("latin1", start, start + length);
}
