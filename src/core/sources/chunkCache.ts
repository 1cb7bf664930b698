// Decoded column chunks are kept for a while, so that scrolling reads each row group once.
import { bytesIn } from "../table/table";
import type { Value } from "../table/types";

const CACHE_BYTES = 192 << 20;

export type ChunkCache = (key: string, read: () => Promise<Value[]>) => Promise<Value[]>;

/** The chunk that was used longest ago goes first. */
export function createChunkCache(mostBytes = CACHE_BYTES): ChunkCache {
  const chunks = new Map<string, { values: Promise<Value[]>; bytes: number }>();
  let totalBytes = 0;

  /** One very large chunk does not count, or reading a picture's width would push out its pixels. */
  function isFull(): boolean {
    if (totalBytes <= mostBytes) return false;
    let largest = 0;
    for (const { bytes } of chunks.values()) largest = Math.max(largest, bytes);
    return largest < mostBytes / 2 || totalBytes - largest > mostBytes;
  }

  function makeRoom(keptKey: string): void {
    for (const [key, { bytes }] of chunks) {
      if (key === keptKey || !isFull()) return;
      // One that is still being read has no size yet.
      if (bytes) chunks.delete(key);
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
