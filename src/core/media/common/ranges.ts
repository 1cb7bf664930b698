// Goes through a long file without holding it.
import { asBuffer } from "./bytes";
import type { MediaFile } from "./file";

/** Gives fewer than `length` bytes only at the end. */
export type ReadAhead = (start: number, length: number) => Promise<Buffer>;

const PIECE_BYTES = 4 << 20;
const WINDOW_BYTES = 256 << 10;

export async function* piecesOf(
  file: MediaFile,
  start = 0,
  end = file.size,
): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end; at += PIECE_BYTES)
    yield await file.read(at, Math.min(end, at + PIECE_BYTES));
}

/** Serves many small reads that lie close together from one large one. */
export function readingAhead(file: MediaFile): ReadAhead {
  let origin = 0;
  let window: Buffer = Buffer.alloc(0);
  return async (start, length) => {
    if (start >= file.size) return Buffer.alloc(0);
    const end = Math.min(file.size, start + length);
    if (start < origin || end > origin + window.length) {
      origin = start;
      window = asBuffer(await file.read(start, Math.max(end, start + WINDOW_BYTES)));
    }
    return window.subarray(start - origin, end - origin);
  };
}

/** For a stream. No read may start before an earlier one. */
export function readingForward(pieces: AsyncIterator<Uint8Array>): ReadAhead {
  let origin = 0;
  let held: Buffer = Buffer.alloc(0);
  return async (start, length) => {
    while (origin + held.length < start + length) {
      const next = await pieces.next();
      if (next.done) break;
      const kept = held.subarray(start - origin);
      origin += held.length - kept.length;
      held = kept.length ? Buffer.concat([kept, next.value]) : asBuffer(next.value);
    }
    return held.subarray(start - origin, start - origin + length);
  };
}
