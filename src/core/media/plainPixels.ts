// Decodes plain pictures in threads, whose pixels change hands without being copied as a process's are.
import type { RunOptions } from "../base/threads/pool";
import { workers } from "../base/threads/workers";
import type { Kind } from "./common/kind";
import type { Raster } from "./common/raster";
import { KINDS } from "./kinds";

export interface PixelsJob {
  kind: "pixels";
  bytes: Uint8Array;
}

function kindWithShortcut(bytes: Uint8Array): Kind | undefined {
  return KINDS.find((kind) => kind.plainSparkPixels && kind.claim?.(bytes));
}

export async function runPixelsJob({ bytes }: PixelsJob): Promise<Raster | undefined> {
  return kindWithShortcut(bytes)?.plainSparkPixels?.({ bytes });
}

/** Spark's pixels, or undefined for a file that takes a decoder process. */
export async function plainPixelsOf(
  bytes: Uint8Array,
  options: RunOptions,
): Promise<Raster | undefined> {
  if (!kindWithShortcut(bytes)) return undefined;
  // A thread is sent the whole buffer behind the bytes.
  const isSmallPart = bytes.buffer.byteLength > 2 * bytes.length;
  const job: PixelsJob = { kind: "pixels", bytes: isSmallPart ? new Uint8Array(bytes) : bytes };
  return workers.run(job, options);
}
