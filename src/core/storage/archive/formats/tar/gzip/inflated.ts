// Any part of what a gzip file inflates to, from the nearest place at which inflating can go on.
import { setImmediate } from "node:timers/promises";
import { BadArchive, type Archive } from "../../../common/format";
import { NOTHING, type Source } from "../source";
import { PAGE_BYTES, isLast, type Inflater, type Page } from "./inflater";
import * as memory from "./memory";
import type { Progress } from "./memory";
import { NativeInflater } from "./native";
import { ResumableInflater } from "./resumable";

/** A listing and an export. Whoever goes back to the start more often needs checkpoints. */
const MOST_NATIVE_PASSES = 2;

interface Reader {
  archive: Archive;
  progress: Progress;
  /** Whether it is likely to go through the file once, in order. */
  isOnePass: boolean;
}

function nearestInflater({ progress, isOnePass }: Reader, wanted: number): Inflater {
  const checkpoint = progress.checkpoints.findLast(({ page }) => page <= wanted);
  const cursor = memory
    .cursorsOf(progress)
    .filter(({ page }) => page <= wanted && page >= (checkpoint?.page ?? 0))
    .sort((a, b) => a.page - b.page)
    .at(-1);
  if (cursor) return memory.takeCursor(cursor);
  if (checkpoint) return checkpoint.copy();
  if (!isOnePass || progress.nativePasses >= MOST_NATIVE_PASSES) return new ResumableInflater();
  progress.nativePasses++;
  return new NativeInflater();
}

function knownPage(progress: Progress, wanted: number): Page | undefined {
  const { end } = progress;
  if (end && wanted > end.page) return { bytes: NOTHING, damage: end.damage };
  return memory.keptPage(progress, wanted);
}

/** Inflates one page on the way to `wanted`, and returns it if it is that one. */
async function step(reader: Reader, wanted: number): Promise<Page | undefined> {
  const { archive, progress } = reader;
  const known = knownPage(progress, wanted);
  if (known) return known;
  archive.signal?.throwIfAborted();
  const inflater = nearestInflater(reader, wanted);
  const number = inflater.page;
  const page = await inflater.next(archive);
  if (!page) {
    progress.nativePasses = MOST_NATIVE_PASSES;
    return undefined;
  }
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
async function pageOf(reader: Reader, wanted: number): Promise<Page> {
  const { progress } = reader;
  let page = knownPage(progress, wanted);
  while (!page) {
    const stepped = progress.turn.then(() => step(reader, wanted));
    progress.turn = stepped.then(ignore, ignore);
    page = await stepped;
  }
  return page;
}

function ignore(): void {}

/** Asking for bytes that lie past damage throws `BadArchive`. */
export function inflatedSource(archive: Archive, { isOnePass = false } = {}): Source {
  const reader = { archive, progress: memory.progressOf(archive), isOnePass };
  async function from(start: number): Promise<Buffer> {
    const page = await pageOf(reader, Math.floor(start / PAGE_BYTES));
    const bytes = page.bytes.subarray(start % PAGE_BYTES);
    if (!bytes.length && page.damage) throw new BadArchive(page.damage);
    return bytes;
  }
  return { from, reaches: async (end) => end === 0 || (await from(end - 1)).length > 0 };
}
