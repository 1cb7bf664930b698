// PDFium reads synchronously. Across a network, a job is run again with what it missed, until it misses nothing.
import { formatBytes } from "../../../base/words";
import type { MediaFile } from "../../common/file";
import { Undecodable } from "../../common/raster";

export interface Reader {
  size: number;
  /** Never throws, because it is called from inside WebAssembly. */
  read(start: number, end: number): Uint8Array | undefined;
}

type Job<Result> = (reader: Reader) => Promise<Result>;
type Range = [start: number, end: number];

const BLOCK_BYTES = 256 << 10;
/** Up to this size one request is quicker than several. */
const FETCHED_WHOLE = 4 << 20;
const MOST_FETCHED = 256_000_000;
/** Fetches grow, so that a job which wants much of the file is run only a few dozen times. */
const ROUNDS_TO_DOUBLE = 4;
/** PDFium's parser reads up to this much at a time, and stops at a failure. A stream's read must not fail. */
const PARSER_BYTES = 4096;

function readerAtOnce(size: number, readNow: (start: number, end: number) => Uint8Array): Reader {
  return {
    size,
    read(start, end) {
      try {
        return readNow(start, end);
      } catch {
        // The file's source has noted the failure, and throws it when the job ends.
        return undefined;
      }
    },
  };
}

function joinBlocks(blocks: Map<number, Uint8Array>, [start, end]: Range): Uint8Array | undefined {
  const parts = [];
  for (let index = Math.floor(start / BLOCK_BYTES); index * BLOCK_BYTES < end; index++) {
    const block = blocks.get(index);
    if (!block) return undefined;
    const offset = index * BLOCK_BYTES;
    parts.push(block.subarray(Math.max(0, start - offset), end - offset));
  }
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

async function fetchBlocks(
  file: MediaFile,
  blocks: Map<number, Uint8Array>,
  [start, end]: Range,
): Promise<void> {
  let first = Math.floor(start / BLOCK_BYTES);
  while (blocks.has(first)) first++;
  const count = Math.ceil(Math.min(end, file.size) / BLOCK_BYTES) - first;
  if (count <= 0) throw new Undecodable("it changed while it was read");
  if ((blocks.size + count) * BLOCK_BYTES > MOST_FETCHED)
    throw new Undecodable(`more than ${formatBytes(MOST_FETCHED)} of it would have to be fetched`);
  const bytes = await file.read(first * BLOCK_BYTES, (first + count) * BLOCK_BYTES);
  for (let i = 0; i < count; i++) {
    blocks.set(first + i, bytes.subarray(i * BLOCK_BYTES, (i + 1) * BLOCK_BYTES));
  }
}

async function runInRounds<Result>(file: MediaFile, job: Job<Result>): Promise<Result> {
  const blocks = new Map<number, Uint8Array>();
  for (let round = 0; ; round++) {
    // Only the first miss counts: after it, the parser is led astray.
    let missed: Range | undefined;
    const read = (start: number, end: number): Uint8Array | undefined => {
      const bytes = joinBlocks(blocks, [start, end]);
      if (bytes) return bytes;
      missed ??= [start, end];
      return end - start > PARSER_BYTES ? new Uint8Array(end - start) : undefined;
    };
    try {
      const result = await job({ size: file.size, read });
      if (!missed) return result;
    } catch (error) {
      if (!missed) throw error;
    }
    const [start, end] = missed;
    const ahead = BLOCK_BYTES * (2 ** Math.floor(round / ROUNDS_TO_DOUBLE) - 1);
    await fetchBlocks(file, blocks, [start, end + ahead]);
  }
}

export async function withReader<Result>(file: MediaFile, job: Job<Result>): Promise<Result> {
  if (file.readNow) return job(readerAtOnce(file.size, file.readNow));
  if (file.size > FETCHED_WHOLE) return runInRounds(file, job);
  const bytes = await file.read(0, file.size);
  return job(readerAtOnce(file.size, (start, end) => bytes.subarray(start, end)));
}
