// Reads and writes the bytes of local files, with synchronous calls.
import fs from "node:fs";
import { BinaryFileError, packError, type PackedError } from "../../base/errors";
import { shortPath } from "../../base/workingFolder";
import {
  LENGTH_BYTES,
  type FileContent,
  type ListedFile,
  type OpenFile,
  type Sink,
} from "../port/storage";
import { statOf, timeOf } from "./entries";

/** Without NONBLOCK, opening a file that has since become a pipe would wait for ever. */
export const READ_FLAGS = fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0);
export const MOST_BYTES_PER_CALL = 1 << 30;
const MOST_BYTES_PER_FILE = 2 ** 31 - 1;
/** For a larger write Linux takes huge pages, which a virtual machine may first have to get back from its host. */
const WRITE_BYTES = 256 << 10;
const READ_ATTEMPTS = 3;

export const CHANGED_WHILE_READ = "its size changed while it was being read";

export function sizeAndTime(stats: fs.Stats | fs.BigIntStats): { size: number; time: number } {
  if (!stats.isFile()) throw new BinaryFileError("it is no longer a file");
  return { size: Number(stats.size), time: timeOf(stats) };
}

function statFile(fd: number): { size: number; time: number } {
  return sizeAndTime(statOf(fd));
}

/** The start of `scratch` if that is long enough, or else a new buffer. */
export function roomFor(length: number, scratch?: Uint8Array): Uint8Array {
  return scratch && scratch.length >= length ? scratch.subarray(0, length) : new Uint8Array(length);
}

/** Fills `target` until it holds `wanted` bytes or the file ends, and returns the count. */
function fill(fd: number, target: Uint8Array, position: number, wanted: number): number {
  let filled = 0;
  do {
    const length = Math.min(target.length - filled, MOST_BYTES_PER_CALL);
    const count = fs.readSync(fd, target, filled, length, position + filled);
    if (!count) break;
    filled += count;
  } while (filled < wanted);
  return filled;
}

/** For a file that is not as it was listed. */
function readAfresh(fd: number): FileContent {
  for (let attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
    const { size, time } = statFile(fd);
    if (size > MOST_BYTES_PER_FILE) throw new BinaryFileError("it has grown past the 2 GB limit");
    const target = Buffer.allocUnsafeSlow(size + 1);
    const count = fill(fd, target, 0, size);
    if (count === size) return { bytes: target.subarray(0, size), time };
  }
  throw new BinaryFileError(CHANGED_WHILE_READ);
}

/** Asking for one byte more than was listed shows, at no cost, whether the file has grown. */
function readListed(
  { path, size, time }: ListedFile,
  room: Uint8Array,
  offset: number,
): FileContent {
  const fd = fs.openSync(shortPath(path), READ_FLAGS);
  try {
    if (size >= MOST_BYTES_PER_CALL) return readAfresh(fd);
    const count = fs.readSync(fd, room, offset, size + 1, 0);
    if (count !== size) return readAfresh(fd);
    return { bytes: new Uint8Array(room.buffer, room.byteOffset + offset, size), time };
  } finally {
    fs.closeSync(fd);
  }
}

/** In `scratch`, each file lies behind its length, as Parquet wants it. */
export function readLocalFiles(files: ListedFile[], scratch?: Uint8Array): (FileContent | Error)[] {
  const view = scratch && new DataView(scratch.buffer, scratch.byteOffset, scratch.length);
  let offset = 0;
  return files.map((file) => {
    const start = offset + LENGTH_BYTES;
    offset = start + file.size;
    try {
      if (!view || offset >= view.byteLength) {
        const ownRoom = Buffer.allocUnsafeSlow(Math.min(file.size, MOST_BYTES_PER_CALL) + 1);
        return readListed(file, ownRoom, 0);
      }
      view.setUint32(start - LENGTH_BYTES, file.size, true);
      return readListed(file, scratch, start);
    } catch (error) {
      return error as Error;
    }
  });
}

/** What a worker thread can be asked to read. */
export interface ReadJob {
  kind: "read";
  files: ListedFile[];
}

export function runReadJob({ files }: ReadJob): (FileContent | PackedError)[] {
  return readLocalFiles(files).map((each) => (each instanceof Error ? packError(each) : each));
}

export function openForReading(path: string): number {
  return fs.openSync(path, READ_FLAGS);
}

/** The caller closes it. The size is asked for only if it is not `known`. */
export function openWithSize(path: string, known?: number): { fd: number; size: number } {
  const fd = openForReading(path);
  try {
    return { fd, size: known ?? statFile(fd).size };
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

/** Exactly that range, or an error. */
export function readRange(
  fd: number,
  start: number,
  end: number,
  scratch?: Uint8Array,
): Uint8Array {
  const length = end - start;
  const target = roomFor(length, scratch);
  const count = length ? fill(fd, target, start, length) : 0;
  if (count < length) throw new BinaryFileError(CHANGED_WHILE_READ);
  return target;
}

export function openLocalFile(path: string): OpenFile {
  const fd = openForReading(path);
  try {
    const { size, time } = statFile(fd);
    return {
      size,
      time,
      localPath: path,
      read: async (start, end, scratch) => readRange(fd, start, end, scratch),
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

/** The next `WRITE_BYTES` of `rest`, which is in reverse order. */
function nextWrite(rest: Uint8Array[]): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  let room = WRITE_BYTES;
  for (let i = rest.length - 1; i >= 0 && room > 0; i--) {
    const buffer = rest[i];
    pieces.push(buffer.length > room ? buffer.subarray(0, room) : buffer);
    room -= buffer.length;
  }
  return pieces;
}

function writeAll(fd: number, buffers: Uint8Array[]): void {
  // Reversed, so that taking the next buffer moves none of the others.
  const rest = buffers.filter((buffer) => buffer.length).reverse();
  while (rest.length) {
    // A disk that is nearly full takes part of a write without an error.
    let written = fs.writevSync(fd, nextWrite(rest));
    while (written > 0) {
      const next = rest.pop()!;
      if (written < next.length) rest.push(next.subarray(written));
      written -= next.length;
    }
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
