// Steps through a file, reading a little ahead, and skips without reading.
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";

export class CutShort extends Error {
  constructor() {
    super("it is cut short");
  }
}

export interface Cursor {
  at: number;
  readonly size: number;
  /** Gives fewer bytes only at the file's end. */
  peek(length: number): Promise<Buffer>;
  take(length: number): Promise<Buffer>;
  skip(length: number): void;
}

const AHEAD_ON_DISK = 16 << 10;
const AHEAD_ON_NETWORK = 256 << 10;

export function cursorAt(file: MediaFile, start: number): Cursor {
  const ahead = file.readNow ? AHEAD_ON_DISK : AHEAD_ON_NETWORK;
  let held: Buffer = Buffer.alloc(0);
  let heldFrom = 0;
  const cursor: Cursor = {
    at: start,
    size: file.size,
    async peek(length) {
      const { at } = cursor;
      const end = Math.min(at + length, file.size);
      if (at < heldFrom || end > heldFrom + held.length) {
        held = asBuffer(await file.read(at, at + Math.max(length, ahead)));
        heldFrom = at;
      }
      return held.subarray(at - heldFrom, end - heldFrom);
    },
    async take(length) {
      if (cursor.at + length > file.size) throw new CutShort();
      const bytes = await cursor.peek(length);
      cursor.at += length;
      return bytes;
    },
    skip(length) {
      cursor.at += length;
      if (cursor.at > file.size) throw new CutShort();
    },
  };
  return cursor;
}
