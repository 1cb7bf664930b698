import fs from "node:fs";
import { BinaryFileError } from "../errors";
import { timeOf } from "./localEntries";
import type { FileContent, OpenFile, Sink } from "./storage";

/** Without NONBLOCK, opening a file that has since become a pipe would wait for ever. */
const READ_FLAGS = fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0);
const MOST_BYTES_PER_CALL = 1 << 30;
const MOST_BYTES_PER_FILE = 2 ** 31 - 1;
const READ_ATTEMPTS = 3;

export const CHANGED_WHILE_READ = "its size changed while it was being read";

function statFile(fd: number): { size: number; time: number } {
  const stats = fs.fstatSync(fd, { bigint: true });
  if (!stats.isFile()) throw new BinaryFileError("it is no longer a file");
  return { size: Number(stats.size), time: timeOf(stats) };
}

/** Fills `target` until it holds `wanted` bytes or the file ends, and returns the count. */
function fill(fd: number, target: Uint8Array, position: number, wanted: number): number {
  let filled = 0;
  do {
    const count = fs.readSync(
      fd,
      target,
      filled,
      Math.min(target.length - filled, MOST_BYTES_PER_CALL),
      position + filled,
    );
    if (!count) break;
    filled += count;
  } while (filled < wanted);
  return filled;
}

function readWhole(path: string, room: Uint8Array | undefined): FileContent {
  const fd = fs.openSync(path, READ_FLAGS);
  try {
    for (let attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
      const { size, time } = statFile(fd);
      if (size > MOST_BYTES_PER_FILE) throw new BinaryFileError("it has grown past the 2 GB limit");
      // Asking for one byte more shows, at no cost, whether the file has grown.
      const target =
        room && size < room.length ? room.subarray(0, size + 1) : Buffer.allocUnsafeSlow(size + 1);
      if (fill(fd, target, 0, size) === size) return { bytes: target.subarray(0, size), time };
    }
    throw new BinaryFileError(CHANGED_WHILE_READ);
  } finally {
    fs.closeSync(fd);
  }
}

export function readLocalFiles(
  files: { path: string; size: number }[],
  scratch?: Uint8Array,
): (FileContent | Error)[] {
  let offset = 0;
  return files.map(({ path, size }) => {
    const room = scratch?.subarray(offset, (offset += size + 1));
    try {
      return readWhole(path, room);
    } catch (error) {
      return error as Error;
    }
  });
}

export function openLocalFile(path: string): OpenFile {
  const fd = fs.openSync(path, READ_FLAGS);
  try {
    const { size, time } = statFile(fd);
    return {
      size,
      time,
      async read(start, end, scratch) {
        const length = end - start;
        const target =
          scratch && scratch.length >= length
            ? scratch.subarray(0, length)
            : new Uint8Array(length);
        if (length && fill(fd, target, start, length) < length)
          throw new BinaryFileError(CHANGED_WHILE_READ);
        return target;
      },
      async confirmUnchanged() {
        if (statFile(fd).size !== size) throw new BinaryFileError(CHANGED_WHILE_READ);
      },
      close: () => fs.closeSync(fd),
    };
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

function writeAll(fd: number, buffers: Uint8Array[]): void {
  let rest = buffers.filter((buffer) => buffer.length);
  while (rest.length) {
    // A disk that is nearly full takes part of a write without an error.
    let written = fs.writevSync(fd, rest);
    let done = 0;
    while (done < rest.length && written >= rest[done].length) written -= rest[done++].length;
    rest = rest.slice(done);
    if (written) rest[0] = rest[0].subarray(written);
  }
}

export function createLocalSink(path: string): Sink {
  let fd: number | undefined = fs.openSync(path, "w");
  const close = (): void => {
    const open = fd;
    fd = undefined;
    if (open !== undefined) fs.closeSync(open);
  };
  return {
    write: async (buffers) => writeAll(fd!, buffers),
    end: async () => close(),
    abandon: close,
  };
}

/** Forces a file, or a folder's list of names, onto the disk. */
export function flushToDisk(path: string): void {
  const isFolder = fs.statSync(path).isDirectory();
  if (isFolder && process.platform === "win32") return;
  const fd = fs.openSync(path, isFolder ? "r" : "r+");
  try {
    fs.fsyncSync(fd);
  } catch (error) {
    // Some network disks cannot flush a folder.
    if (!isFolder) throw error;
  } finally {
    fs.closeSync(fd);
  }
}
