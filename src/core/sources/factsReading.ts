// Brings a table's files, or its binary cells, to the decoders in batches.
import { splitMemberPath } from "../base/archivePaths";
import { isS3 } from "../base/locations";
import { untilAborted } from "../base/threads/abortable";
import { mapLimited, mapOrdered } from "../base/threads/ordered";
import { workers } from "../base/threads/workers";
import { fileOfBytes } from "../media/common/file";
import { decoders, servingRanges, sourceOf, type Readable } from "../media/decoders";
import { factsOf, type FactsResult } from "../media/facts";
import { openFile } from "../storage/port/reading";
import type { ListedFile, OpenFile, Storages } from "../storage/port/storage";
import { fileAt, type FileIndex } from "../table/fileIndex";
import type { Column, ReadOptions, Table } from "../table/table";
import { concernsOneFile } from "./contents";

export interface FactsBatch {
  rows: ArrayLike<number>;
  results: FactsResult[];
}

const DISK_BATCH_FILES = 1024;
/** Reading this many takes far longer than starting the threads again. */
const MANY_FILES = 20_000;
/** For files whose start travels with the job. */
const SENT_BATCH_FILES = 32;
/** Enough for the headers of most files. */
const HEAD_BYTES = 64 << 10;
/** With one batch waiting, no decoder idles. */
const batchesAtOnce = (): number => decoders.size + 1;

function* batchesOf(rows: Uint32Array, size: number): Generator<Uint32Array> {
  for (let start = 0; start < rows.length; start += size) yield rows.subarray(start, start + size);
}

/** For files that a decoder cannot open itself. A failure of the connection or of the credentials is thrown. */
async function factsThroughStorage(
  listed: ListedFile[],
  storages: Storages,
  signal?: AbortSignal,
): Promise<FactsResult[]> {
  const files: OpenFile[] = [];
  try {
    const opened = await mapLimited(listed, listed.length, async (file, place) => {
      signal?.throwIfAborted();
      try {
        files[place] = await openFile(storages, file);
        return await sourceOf(files[place], place, HEAD_BYTES);
      } catch (error) {
        if (!concernsOneFile(file.path, error)) throw error;
        return error as Error;
      }
    });
    const sources = opened.flatMap((each) => (each instanceof Error ? [] : [each]));
    const results = await factsOf(sources, servingRanges(files, { signal }));
    return opened.map((each) => (each instanceof Error ? each : results.shift()!));
  } finally {
    for (const file of files) file?.close();
  }
}

export function factsOfFiles(
  index: FileIndex,
  rows: Uint32Array,
  storages: Storages,
  signal?: AbortSignal,
): AsyncIterable<FactsBatch> {
  // The threads that listed would hold their memory beside the decoders'.
  if (rows.length > MANY_FILES) void workers.stopIdle();
  const indirect = index.entries.folders.some(({ path }) => isS3(path) || splitMemberPath(path));
  const share = Math.ceil(rows.length / decoders.size);
  const size = indirect ? SENT_BATCH_FILES : Math.max(SENT_BATCH_FILES, share);
  const batches = batchesOf(rows, Math.min(size, DISK_BATCH_FILES));
  return mapOrdered(batches, batchesAtOnce(), async (batch) => {
    const files = Array.from(batch, (row) => fileAt(index, row));
    if (indirect)
      return {
        rows: batch,
        results: await untilAborted(factsThroughStorage(files, storages, signal), signal),
      };
    const sources = files.map(({ path }) => ({ path }));
    return { rows: batch, results: await factsOf(sources, { signal }) };
  });
}

async function factsOfBytes(files: Readable[], signal?: AbortSignal): Promise<FactsResult[]> {
  const sources = await Promise.all(files.map((file, place) => sourceOf(file, place, HEAD_BYTES)));
  return factsOf(sources, servingRanges(files, { signal }));
}

export async function* factsOfCells(
  table: Table,
  column: Column,
  wanted: Uint32Array,
  options: ReadOptions,
): AsyncGenerator<FactsBatch> {
  for await (const batch of table.batches([column], wanted, { ...options, streaming: false })) {
    const cells = batch.columns[0] as (Uint8Array | null)[];
    const places = batchesOf(Uint32Array.from(cells.keys()), SENT_BATCH_FILES);
    yield* mapOrdered(places, batchesAtOnce(), async (some) => {
      const files = Array.from(some, (i) => fileOfBytes(cells[i] ?? new Uint8Array(0)));
      const rows = some.map((i) => batch.rows[i]);
      return { rows, results: await factsOfBytes(files, options.signal) };
    });
  }
}
