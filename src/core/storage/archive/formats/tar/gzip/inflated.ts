// Any part of what a gzip file inflates to, from the nearest place at which inflating can go on.
import { setImmediate } from "node:timers/promises";
import { BadArchive, type Archive } from "../../../common/format";
import { NOTHING, type Source } from "../source";
import { PAGE_BYTES, isLast, type Inflater, type Page } from "./inflater";
import * as memory from "./memory";
import type { Progress } from "./memory";
import { ResumableInflater } from "./resumable";

function nearestInflater(progress: Progress, wanted: number): Inflater {
  const checkpoint = progress.checkpoints.findLast(({ page }) => page <= wanted);
  const cursor = memory
    .cursorsOf(progress)
    .filter(({ page }) => page <= wanted && page >= (checkpoint?.page ?? 0))
    .sort((a, b) => a.page - b.page)
    .at(-1);
  if (cursor) return memory.takeCursor(cursor);
  return checkpoint?.copy() ?? new ResumableInflater();
}

function knownPage(progress: Progress, wanted: number): Page | undefined {
  const { end } = progress;
  if (end && wanted > end.page) return { bytes: NOTHING, damage: end.damage };
  return memory.keptPage(progress, wanted);
}

/** Inflates one page on the way to `wanted`, and returns it if it is that one. */
async function step(
  archive: Archive,
  progress: Progress,
  wanted: number,
): Promise<Page | undefined> {
  const known = knownPage(progress, wanted);
  if (known) return known;
  archive.signal?.throwIfAborted();
  const inflater = nearestInflater(progress, wanted);
  const number = inflater.page;
  const page = await inflater.next(archive);
  memory.keepPage(progress, number, page);
  if (isLast(page)) {
    progress.end = { page: number, damage: page.damage };
  } else {
    memory.keepCursor(progress, inflater);
    if (inflater instanceof ResumableInflater) memory.offerCheckpoint(progress, inflater);
  }
  // A local read never gives way to other work by itself.
  await setImmediate();
  return number === wanted ? page : undefined;
}

/** Readers take turns page by page, so that they share the work, and a far one does not hold up a near one. */
async function pageOf(archive: Archive, progress: Progress, wanted: number): Promise<Page> {
  let page = knownPage(progress, wanted);
  while (!page) {
    const stepped = progress.turn.then(() => step(archive, progress, wanted));
    progress.turn = stepped.then(ignore, ignore);
    page = await stepped;
  }
  return page;
}

function ignore(): void {}

/** Asking for bytes that lie past damage throws `BadArchive`. */
export function inflatedSource(archive: Archive): Source {
  const progress = memory.progressOf(archive);
  async function from(start: number): Promise<Buffer> {
    const page = await pageOf(archive, progress, Math.floor(start / PAGE_BYTES));
    const bytes = page.bytes.subarray(start % PAGE_BYTES);
    if (!bytes.length && page.damage) throw new BadArchive(page.damage);
    return bytes;
  }
  return { from, reaches: async (end) => end === 0 || (await from(end - 1)).length > 0 };
}
