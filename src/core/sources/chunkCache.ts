// Decoded column chunks are kept for a while, so that scrolling reads each row group once.
import { bytesIn } from "../table/table";
import type { Value } from "../table/types";

const CACHE_BYTES = 192 << 20;

export type ChunkCache = (key: string, read: () => Promise<Value[]>) => Promise<Value[]>;

/** The chunk that was used longest ago goes first. */
export function createChunkCache(): ChunkCache {
  const chunks = new Map<string, { values: Promise<Value[]>; bytes: number }>();
  let totalBytes = 0;

  function makeRoom(keptKey: string): void {
    for (const [key, { bytes }] of chunks) {
      if (totalBytes <= CACHE_BYTES || key === keptKey) return;
      chunks.delete(key);
      totalBytes -= bytes;
    }
  }

  return async (key, read) => {
    const chunk = chunks.get(key) ?? { values: read(), bytes: 0 };
    chunks.delete(key);
    chunks.set(key, chunk);
    const values = await chunk.values.catch((error: unknown) => {
      chunks.delete(key);
      throw error;
    });
    if (!chunk.bytes && chunks.get(key) === chunk) {
      chunk.bytes = bytesIn(values);
      totalBytes += chunk.bytes;
    }
    makeRoom(key);
    return values;
  };
}
