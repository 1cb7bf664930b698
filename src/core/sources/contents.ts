// The bytes of a table's files, in batches, and what to do about a file that cannot be read.
import { splitMemberPath } from "../base/archivePaths";
import { BinaryFileError, causeOf, codeOf, isCancellation } from "../base/errors";
import { isS3, sparkPath } from "../base/locations";
import { untilAborted } from "../base/threads/abortable";
import { formatCount } from "../base/words";
import { MAX_LENGTH, type ReaderOptions } from "../scan/options";
import { CHANGED_WHILE_READ } from "../storage/local/files";
import { chunksOf, openFile, withFile } from "../storage/port/reading";
import { LENGTH_BYTES, type ListedFile, type Storages } from "../storage/port/storage";
import { fileAt, type FileIndex } from "../table/fileIndex";
import type { ReadOptions } from "../table/table";
import type { LargeBytes } from "../table/types";

/** One batch becomes one Parquet row group. A larger file is streamed where the reader allows it. */
export const BATCH_BYTES = 16 << 20;
/** Few enough that a batch's objects die young, which costs the garbage collector nothing. */
const BATCH_FILES = 2048;
/** Unpacking makes several more objects for each. */
const BATCH_MEMBERS = 1024;

/** What the tables of one load share. */
export interface ReadContext {
  options: ReaderOptions;
  storages: Storages;
}

export interface ReadFile {
  bytes: Uint8Array | LargeBytes;
  time: number;
}

export interface Contents {
  rows: Uint32Array;
  files: ReadFile[];
}

/** A failure that concerns one file alone, so that going on without it makes sense. */
export class UnreadableFile extends BinaryFileError {
  constructor(
    readonly path: string,
    readonly why: string,
    readonly missing = false,
  ) {
    super(
      `Cannot read ${path}: ${why}.`,
      `FAILED_READ_FILE.${missing ? "FILE_NOT_EXIST" : "NO_HINT"}`,
    );
  }
}

export function unreadable(location: string, error: unknown): UnreadableFile {
  return new UnreadableFile(sparkPath(location), causeOf(error), codeOf(error) === "ENOENT");
}

export function tooLong(location: string, size: number, limit: number): UnreadableFile {
  const which =
    limit < 2e9 ? `${MAX_LENGTH} of ${formatCount(limit)}` : "the limit of 2 GB for one value";
  return new UnreadableFile(
    sparkPath(location),
    `its ${formatCount(size)} bytes are more than ${which}`,
  );
}

/** Throws the failure, unless the options say to leave the row out. */
export function skipOrThrow(
  failure: UnreadableFile,
  options: ReaderOptions,
  { skipUnreadable, onSkipped }: ReadOptions,
): void {
  const tolerated = failure.missing ? options.ignoreMissingFiles : options.ignoreCorruptFiles;
  if (!skipUnreadable && !tolerated) throw failure;
  onSkipped?.(failure.path, failure.why);
}

/** A fault of the connection or the credentials is no reason to drop a row. */
export function concernsOneFile(location: string, error: unknown): boolean {
  return !isCancellation(error) && (codeOf(error) !== undefined || !isS3(location));
}

async function openLarge(storages: Storages, listed: ListedFile): Promise<ReadFile> {
  const { path } = listed;
  const { size, time } = await withFile(storages, listed, async (file) => file);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      const file = await openFile(storages, listed);
      try {
        if (file.size !== size) throw new BinaryFileError(CHANGED_WHILE_READ);
        yield* chunksOf(file);
      } finally {
        file.close();
      }
    } catch (error) {
      throw concernsOneFile(path, error) ? unreadable(path, error) : error;
    }
  }
  return { bytes: { length: size, chunks }, time };
}

function areReadTogether(a: string, b: string): boolean {
  return isS3(a) === isS3(b) && splitMemberPath(a)?.archive === splitMemberPath(b)?.archive;
}

/** The files of the first rows: as many as fit a batch and lie in one storage. */
function takeBatch(index: FileIndex, rows: Uint32Array): ListedFile[] {
  const files: ListedFile[] = [];
  let bytes = 0;
  let lastFolder = -1;
  for (let i = 0; i < rows.length && i < BATCH_FILES; i++) {
    const file = fileAt(index, rows[i]);
    const folder = index.entries.folderOf[index.rows[rows[i]]];
    bytes += LENGTH_BYTES + file.size;
    if (i && bytes >= BATCH_BYTES) break;
    if (file.archive && i >= BATCH_MEMBERS) break;
    if (i && folder !== lastFolder && !areReadTogether(file.path, files[0].path)) break;
    lastFolder = folder;
    files.push(file);
  }
  return files;
}

async function readBatch(
  files: ListedFile[],
  { options, storages }: ReadContext,
  scratch: Uint8Array | undefined,
): Promise<(ReadFile | Error)[]> {
  const [{ path, size }] = files;
  if (size >= BATCH_BYTES && size > options.maxLength)
    return [tooLong(path, size, options.maxLength)];
  if (size < BATCH_BYTES || !scratch) return (await storages(path)).readFiles(files, scratch);
  try {
    return [await openLarge(storages, files[0])];
  } catch (error) {
    if (!concernsOneFile(path, error)) throw error;
    return [error as Error];
  }
}

/** False for a file that is left out. Throws for one that may not be. */
function isUsable(
  result: ReadFile | Error,
  path: string,
  options: ReaderOptions,
  reading: ReadOptions,
): boolean {
  if (result instanceof Error) {
    const failure = result instanceof UnreadableFile ? result : unreadable(path, result);
    skipOrThrow(failure, options, reading);
    return false;
  }
  if (result.bytes.length <= options.maxLength) return true;
  const failure = tooLong(path, result.bytes.length, options.maxLength);
  skipOrThrow(failure, { ...options, ignoreCorruptFiles: false }, reading);
  return false;
}

let spareScratch: WeakRef<Uint8Array> | undefined;

/** Reusing one buffer spares the system from mapping fresh pages for every batch. */
function takeScratch(): Uint8Array {
  const scratch = spareScratch?.deref() ?? Buffer.allocUnsafeSlow(BATCH_BYTES);
  spareScratch = undefined;
  return scratch;
}

/** The files' bytes as they are now, in batches of bounded size. */
export async function* readContents(
  index: FileIndex,
  rows: Uint32Array,
  context: ReadContext,
  reading: ReadOptions,
): AsyncGenerator<Contents> {
  const scratch = reading.streaming ? takeScratch() : undefined;
  // The loops over files are kept out of here: the engine compiles a generator again and again.
  while (rows.length) {
    reading.signal?.throwIfAborted();
    const listed = takeBatch(index, rows);
    const results = await untilAborted(readBatch(listed, context, scratch), reading.signal);
    const usable = results.map((result, i) =>
      isUsable(result, listed[i].path, context.options, reading),
    );
    const keep = (_: unknown, i: number): boolean => usable[i];
    const taken = rows.subarray(0, listed.length);
    rows = rows.subarray(listed.length);
    if (!usable.includes(false)) yield { rows: taken, files: results as ReadFile[] };
    else if (usable.includes(true))
      yield { rows: taken.filter(keep), files: results.filter(keep) as ReadFile[] };
  }
  if (scratch) spareScratch = new WeakRef(scratch);
}
