// Reads a tar that is not compressed, by ranges.
import { setImmediate } from "node:timers/promises";
import { BadArchive, type Archive, type Member } from "../../common/format";
import { startOf } from "./places";
import { CUT, NOTHING, bufferOf, type Source } from "./source";

/** `gap` is as many bytes as cost the same as one more read. */
const ON_DISK = { least: 2 << 10, most: 1 << 20, gap: 32 << 10 };
const REMOTE = { least: 16 << 10, most: 8 << 20, gap: 1 << 20 };
const GROWTH = 4;
const READS_BETWEEN_PAUSES = 16;

function readSizes({ file }: Archive): typeof ON_DISK {
  return file.localPath === undefined ? REMOTE : ON_DISK;
}

/** For headers. Reads grow while the members are small, and start small again after a large one. */
export function seekingSource(archive: Archive): Source {
  const { file, signal } = archive;
  const { least, most, gap } = readSizes(archive);
  let length = 0;
  let lastEnd = 0;
  let reads = 0;
  return {
    async from(start) {
      if (start >= file.size) return NOTHING;
      // A local read never gives way to other work by itself.
      if (++reads % READS_BETWEEN_PAUSES === 0) await setImmediate();
      signal?.throwIfAborted();
      length = start - lastEnd > gap ? least : Math.min(most, length * GROWTH || least);
      lastEnd = Math.min(file.size, start + length);
      return bufferOf(await file.read(start, lastEnd));
    },
    reaches: async (end) => end <= file.size,
  };
}

export async function readPlainRange(
  { file }: Archive,
  start: number,
  end: number,
  scratch?: Uint8Array,
): Promise<Uint8Array> {
  if (end > file.size) throw new BadArchive(CUT);
  return file.read(start, end, scratch);
}

/** For members that are asked for in the order of `sorted`: those that lie close together share a read. */
export function sharingSource(archive: Archive, sorted: Member[]): Source {
  const { file } = archive;
  const { most, gap } = readSizes(archive);
  let window = NOTHING;
  let windowStart = 0;
  let next = 0;

  function endOfRun(start: number): number {
    let end = start;
    for (; next < sorted.length; next++) {
      const member = sorted[next];
      if (end > start && startOf(member) - end > gap) break;
      end = Math.max(end, startOf(member) + member.size);
      if (end > start + most) return start + most;
    }
    return end;
  }

  return {
    async from(start) {
      if (start >= file.size) return NOTHING;
      if (start < windowStart || start >= windowStart + window.length) {
        if (start < windowStart) next = sorted.findLastIndex((member) => startOf(member) <= start);
        archive.signal?.throwIfAborted();
        window = bufferOf(await file.read(start, Math.min(file.size, endOfRun(start))));
        windowStart = start;
      }
      return window.subarray(start - windowStart);
    },
    reaches: async (end) => end <= file.size,
  };
}
