import { BinaryFileError, causeOf, codeOf, isCancellation } from "../errors";
import { MAX_LENGTH, type ReaderOptions } from "../scan/options";
import { CHANGED_WHILE_READ } from "../storage/localFiles";
import { isS3, sparkPath } from "../storage/locations";
import { chunksOf, withFile, type Storages } from "../storage/storages";
import { fileAt, type FileIndex, type IndexedFile } from "../table/fileIndex";
import type { ReadOptions } from "../table/table";
import type { LargeBytes } from "../table/types";
import { formatCount } from "../words";

/** One batch becomes one Parquet row group. A larger file is streamed where the reader allows it. */
export const BATCH_BYTES = 16 << 20;
const BATCH_FILES = 16_384;

/** What the tables of one load share. */
export interface ReadContext {
  options: ReaderOptions;
  storages: Storages;
}

export interface Contents {
  rows: number[];
  files: { bytes: Uint8Array | LargeBytes; time: number }[];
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
  if (
    !skipUnreadable &&
    !(failure.missing ? options.ignoreMissingFiles : options.ignoreCorruptFiles)
  )
    throw failure;
  onSkipped?.(failure.path, failure.why);
}

/** A fault of the connection or the credentials is no reason to drop a row. */
export function concernsOneFile(location: string, error: unknown): boolean {
  return !isCancellation(error) && (codeOf(error) !== undefined || !isS3(location));
}

async function openLarge(storages: Storages, path: string): Promise<Contents["files"][number]> {
  const { size, time } = await withFile(storages, path, async (file) => file);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      const file = await (await storages(path)).open(path);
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

/** Runs of rows that fit a batch and lie in one storage. */
function* planBatches(
  index: FileIndex,
  rows: Uint32Array,
): Generator<{ rows: Uint32Array; files: IndexedFile[]; bytes: number }> {
  for (let start = 0; start < rows.length;) {
    const files: IndexedFile[] = [];
    let bytes = 0;
    for (let folder = -1; start + files.length < rows.length && files.length < BATCH_FILES;) {
      const row = rows[start + files.length];
      const file = fileAt(index, row);
      const newFolder = folder !== (folder = index.entries.folderOf[index.rows[row]]);
      if (
        files.length &&
        (bytes + file.size >= BATCH_BYTES || (newFolder && isS3(file.path) !== isS3(files[0].path)))
      )
        break;
      files.push(file);
      bytes += file.size + 1;
    }
    yield { rows: rows.subarray(start, (start += files.length)), files, bytes };
  }
}

let spareScratch: WeakRef<Uint8Array> | undefined;

/** The files' bytes and times as they are now, in batches of bounded size. */
export async function* readContents(
  index: FileIndex,
  rows: Uint32Array,
  { options, storages }: ReadContext,
  reading: ReadOptions,
): AsyncGenerator<Contents> {
  // Reusing one buffer spares the system from mapping fresh pages for every batch.
  let scratch: Uint8Array | undefined;
  if (reading.streaming)
    [scratch, spareScratch] = [
      spareScratch?.deref() ?? Buffer.allocUnsafeSlow(BATCH_BYTES),
      undefined,
    ];
  for (const batch of planBatches(index, rows)) {
    reading.signal?.throwIfAborted();
    const { path, size } = batch.files[0];
    const large = batch.bytes > BATCH_BYTES;
    let results: (Contents["files"][number] | Error)[];
    if (large && size > options.maxLength) results = [tooLong(path, size, options.maxLength)];
    else if (large && reading.streaming) {
      results = [
        await openLarge(storages, path).catch((error: Error) => {
          if (concernsOneFile(path, error)) return error;
          throw error;
        }),
      ];
    } else results = await (await storages(path)).readFiles(batch.files, scratch);

    const contents: Contents = { rows: [], files: [] };
    for (let i = 0; i < results.length; i++) {
      const [result, { path }] = [results[i], batch.files[i]];
      if (result instanceof Error)
        skipOrThrow(
          result instanceof UnreadableFile ? result : unreadable(path, result),
          options,
          reading,
        );
      else if (result.bytes.length > options.maxLength) {
        skipOrThrow(
          tooLong(path, result.bytes.length, options.maxLength),
          { ...options, ignoreCorruptFiles: false },
          reading,
        );
      } else {
        contents.rows.push(batch.rows[i]);
        contents.files.push(result);
      }
    }
    if (contents.rows.length) yield contents;
  }
  if (scratch) spareScratch = new WeakRef(scratch);
}
