// Tar archives, plain or gzipped.
import { BadArchive, type Archive, type ArchiveFormat, type Member } from "../common/format";
import { inflatedSource } from "./tar/gzip/inflated";
import { membersOf } from "./tar/members";
import { isInGzip, refusalOf, startOf } from "./tar/places";
import { readPlainRange, seekingSource, sharingSource } from "./tar/plain";
import { CUT, fill, type Source } from "./tar/source";
import { isGzipped } from "./tar/wrapping";

async function readRange(
  source: Source,
  start: number,
  length: number,
  scratch?: Uint8Array,
): Promise<Uint8Array> {
  const fits = scratch && scratch.length >= length;
  const target = fits ? scratch.subarray(0, length) : new Uint8Array(length);
  if ((await fill(source, start, target)) < length) throw new BadArchive(CUT);
  return target;
}

async function readWhole(
  archive: Archive,
  members: Member[],
  scratch?: Uint8Array,
): Promise<(Uint8Array | BadArchive)[]> {
  const results: (Uint8Array | BadArchive | undefined)[] = members.map(refusalOf);
  const order = [...members.keys()].filter((index) => !results[index]);
  order.sort((a, b) => startOf(members[a]) - startOf(members[b]));
  const sorted = order.map((index) => members[index]);
  const source = members.some(isInGzip)
    ? inflatedSource(archive, { isOnePass: true })
    : sharingSource(archive, sorted);
  let used = 0;
  for (const index of order) {
    const member = members[index];
    try {
      const room = scratch?.subarray(used, used + member.size);
      results[index] = await readRange(source, startOf(member), member.size, room);
      used += member.size;
    } catch (error) {
      if (!(error instanceof BadArchive)) throw error;
      results[index] = error;
    }
  }
  return results as (Uint8Array | BadArchive)[];
}

export const tar: ArchiveFormat = {
  async *list(archive) {
    const gzipped = await isGzipped(archive);
    const isOnePass = !archive.isBrowsed;
    const source = gzipped ? inflatedSource(archive, { isOnePass }) : seekingSource(archive);
    yield* membersOf(source, gzipped);
  },
  readWhole,
  async open(archive, member) {
    const refusal = refusalOf(member);
    if (refusal) throw refusal;
    const offset = startOf(member);
    const inflated = isInGzip(member) ? inflatedSource(archive) : undefined;
    return {
      async read(start, end, scratch) {
        if (start < 0 || end > member.size)
          throw new RangeError("The range is outside the member.");
        if (inflated) return readRange(inflated, offset + start, end - start, scratch);
        return readPlainRange(archive, offset + start, offset + end, scratch);
      },
      // A member of a tar has no checksum of its own.
      confirmUnchanged: () => archive.file.confirmUnchanged(),
      close() {},
    };
  },
};
