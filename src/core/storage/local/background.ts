// Reads local files while the calling thread stays free. On a network or cloud drive, one open can take seconds.
import fs, { type FileHandle } from "node:fs/promises";
import { BinaryFileError, unpackError, type PackedError } from "../../base/errors";
import { mapLimited } from "../../base/threads/ordered";
import { workers } from "../../base/threads/workers";
import type { FileContent, ListedFile, OpenFile } from "../port/storage";
import {
  CHANGED_WHILE_READ,
  MOST_BYTES_PER_CALL,
  READ_FLAGS,
  roomFor,
  sizeAndTime,
  type ReadJob,
} from "./files";

/** A page of rows or less is read side by side. More files are read far more cheaply by a worker. */
const FEW_FILES = 128;
const FILES_AT_ONCE = 8;

async function readRange(handle: FileHandle, target: Uint8Array, start: number): Promise<void> {
  let filled = 0;
  while (filled < target.length) {
    const length = Math.min(target.length - filled, MOST_BYTES_PER_CALL);
    const { bytesRead } = await handle.read(target, filled, length, start + filled);
    if (!bytesRead) throw new BinaryFileError(CHANGED_WHILE_READ);
    filled += bytesRead;
  }
}

export async function openInBackground(path: string): Promise<OpenFile> {
  const handle = await fs.open(path, READ_FLAGS);
  function close(): void {
    // Nothing was written, so a failure loses nothing.
    handle.close().catch(() => {});
  }

  try {
    const { size, time } = sizeAndTime(await handle.stat({ bigint: true }));
    return {
      size,
      time,
      localPath: path,
      async read(start, end, scratch) {
        const target = roomFor(end - start, scratch);
        await readRange(handle, target, start);
        return target;
      },
      async confirmUnchanged() {
        const now = await handle.stat({ bigint: true });
        if (Number(now.size) !== size) throw new BinaryFileError(CHANGED_WHILE_READ);
      },
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

async function readOnWorker(files: ListedFile[]): Promise<(FileContent | Error)[]> {
  const job: ReadJob = { kind: "read", files };
  const results = await workers.run<(FileContent | PackedError)[]>(job);
  return results.map((result) => ("bytes" in result ? result : unpackError(result)));
}

async function readOne(listed: ListedFile): Promise<FileContent | Error> {
  const file = await openInBackground(listed.path);
  try {
    // The worker knows what to do about a file that is not as it was listed.
    if (file.size !== listed.size) return (await readOnWorker([listed]))[0];
    const bytes = await file.read(0, file.size);
    await file.confirmUnchanged();
    return { bytes, time: listed.time };
  } finally {
    file.close();
  }
}

export function readInBackground(files: ListedFile[]): Promise<(FileContent | Error)[]> {
  if (files.length > FEW_FILES) return readOnWorker(files);
  return mapLimited(files, FILES_AT_ONCE, (file) => readOne(file).catch((error: Error) => error));
}
