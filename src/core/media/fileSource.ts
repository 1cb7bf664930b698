// How a decoder process gets at a file: its bytes, its path, or ranges that it asks its parent for.
import fs from "node:fs";
import { unpackError, type PackedError } from "../base/errors";
import { openWithSize, readRange } from "../storage/local/files";
import { fileOfBytes, type MediaFile } from "./common/file";

export type FileSource =
  | { bytes: Uint8Array }
  /** On this machine's disk. Without a size, it is taken as it is now. */
  | { path: string; size?: number }
  /** The parent has it, as its `place`th file of this job. `head` is its start. */
  | { place: number; size: number; head: Uint8Array };

export interface RangeRequest {
  id: number;
  place: number;
  start: number;
  end: number;
}

export type RangeReply = { id: number } & ({ bytes: Uint8Array } | { error: PackedError });

export type AskParent = (range: Omit<RangeRequest, "id">) => Promise<RangeReply>;

interface Opened {
  file: MediaFile;
  close(): void;
}

/** One read of this much serves the headers of most files. */
export const HEAD_BYTES = 16 << 10;

/** A decoder's sign of life, which asks for nothing. */
export const STILL_READING = "still reading";
const MS_BETWEEN_SIGNS = 1000;

/** The same file, which now and then tells the parent that it is being read. */
export function withSignsOfLife(file: MediaFile, send: (sign: string) => void): MediaFile {
  let lastSign = Date.now();
  return {
    ...file,
    read(start, end) {
      if (Date.now() - lastSign > MS_BETWEEN_SIGNS) {
        lastSign = Date.now();
        send(STILL_READING);
      }
      return file.read(start, end);
    },
  };
}

/** Pairs each request that is sent to the parent with its reply. */
export function parentChannel(send: (request: RangeRequest) => void): {
  ask: AskParent;
  receive: (reply: RangeReply) => void;
} {
  const waiting = new Map<number, (reply: RangeReply) => void>();
  let lastId = 0;
  return {
    ask: (range) =>
      new Promise((resolve) => {
        lastId++;
        waiting.set(lastId, resolve);
        send({ ...range, id: lastId });
      }),
    receive(reply) {
      waiting.get(reply.id)?.(reply);
      waiting.delete(reply.id);
    },
  };
}

function openOnDisk(
  source: Extract<FileSource, { path: string }>,
  onFailure: (error: unknown) => void,
  scratch?: Uint8Array,
): Opened {
  const { fd, size } = openWithSize(source.path, source.size);
  let head: Uint8Array | undefined;
  let isOpen = true;
  function readNow(start: number, wantedEnd: number): Uint8Array {
    // A library may read ahead after its job is done, when the number is another file's.
    if (!isOpen) throw new Error("the file is closed");
    const end = Math.min(wantedEnd, size);
    try {
      if (end > HEAD_BYTES) return readRange(fd, Math.min(start, end), end);
      head ??= readRange(fd, 0, Math.min(size, HEAD_BYTES), scratch);
      return head.subarray(start, end);
    } catch (error) {
      onFailure(error);
      throw error;
    }
  }
  return {
    file: { size, read: async (start, end) => readNow(start, end), readNow },
    close() {
      isOpen = false;
      fs.closeSync(fd);
    },
  };
}

function openThroughParent(
  { place, size, head }: Extract<FileSource, { place: number }>,
  ask: AskParent,
  onFailure: (error: unknown) => void,
): Opened {
  let isOpen = true;
  async function read(start: number, wantedEnd: number): Promise<Uint8Array> {
    const end = Math.min(wantedEnd, size);
    if (end <= head.length || start >= end) return head.subarray(start, end);
    // A library may read ahead after its job is done, when the place is another file's.
    if (!isOpen) throw new Error("the file is closed");
    const reply = await ask({ place, start, end });
    if ("bytes" in reply) return reply.bytes;
    const error = unpackError(reply.error);
    onFailure(error);
    throw error;
  }
  return {
    file: { size, read },
    close() {
      isOpen = false;
    },
  };
}

/**
 * A failure to read is thrown even if `use` caught it, so that it is never taken for damage.
 * `scratch` may hold the file's start, if the result keeps none of its bytes.
 */
export async function withMediaFile<Result>(
  source: FileSource,
  ask: AskParent,
  use: (file: MediaFile) => Promise<Result>,
  scratch?: Uint8Array,
): Promise<Result> {
  if ("bytes" in source) return use(fileOfBytes(source.bytes));
  const failures: unknown[] = [];
  const onFailure = (error: unknown): number => failures.push(error);
  const { file, close } =
    "path" in source
      ? openOnDisk(source, onFailure, scratch)
      : openThroughParent(source, ask, onFailure);
  try {
    const result = await use(file);
    if (failures.length) throw failures[0];
    return result;
  } finally {
    close();
  }
}
