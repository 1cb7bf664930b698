// What a thread remembers of the gzip files that it has inflated. Each bound is for all of them together.
import type { Archive } from "../../../common/format";
import type { Inflater, Page } from "./inflater";
import type { ResumableInflater } from "./resumable";

const MOST_FILES = 256;
const MOST_PAGES = 24;
const MOST_CURSORS = 8;
/** About 45 MB. */
export const MOST_CHECKPOINTS = 1024;

export interface Progress {
  /** In order. They are only ever copied. */
  checkpoints: ResumableInflater[];
  /** Pages between checkpoints. */
  spacing: number;
  /** How often inflating has started in a way that leaves no checkpoints. */
  nativePasses: number;
  /** The last page, once it was met. */
  end?: { page: number; damage?: string };
  /** Settles when the page that is being inflated is done. */
  turn: Promise<unknown>;
}

// All three have the least recently used first.
const files = new Map<string, Progress>();
const pages: { of: Progress; number: number; page: Page }[] = [];
const cursors: { of: Progress; inflater: Inflater }[] = [];

export function progressOf({ path, file }: Archive): Progress {
  const key = `${file.size} ${file.time} ${path}`;
  const progress = files.get(key) ?? {
    checkpoints: [],
    spacing: 1,
    nativePasses: 0,
    turn: Promise.resolve(),
  };
  files.delete(key);
  files.set(key, progress);
  if (files.size > MOST_FILES) files.delete(files.keys().next().value!);
  return progress;
}

export function keptPage(of: Progress, number: number): Page | undefined {
  const index = pages.findLastIndex((kept) => kept.of === of && kept.number === number);
  if (index < 0) return undefined;
  if (index < pages.length - 1) pages.push(...pages.splice(index, 1));
  return pages.at(-1)!.page;
}

export function keepPage(of: Progress, number: number, page: Page): void {
  pages.push({ of, number, page });
  if (pages.length > MOST_PAGES) pages.shift();
}

/** Inflaters that stand where a reader left them. */
export function cursorsOf(of: Progress): Inflater[] {
  return cursors.filter((kept) => kept.of === of).map((kept) => kept.inflater);
}

export function takeCursor(inflater: Inflater): Inflater {
  const index = cursors.findIndex((kept) => kept.inflater === inflater);
  return cursors.splice(index, 1)[0].inflater;
}

export function keepCursor(of: Progress, inflater: Inflater): void {
  cursors.push({ of, inflater });
  if (cursors.length > MOST_CURSORS) cursors.shift()!.inflater.close?.();
}

/** Keeps a copy if one is due. When there are too many, the file with the most loses every other one. */
export function offerCheckpoint(of: Progress, inflater: ResumableInflater): void {
  const last = of.checkpoints.at(-1)?.page ?? 0;
  if (inflater.page < last + of.spacing) return;
  of.checkpoints.push(inflater.copy());
  const all = [...files.values()];
  if (all.reduce((sum, file) => sum + file.checkpoints.length, 0) <= MOST_CHECKPOINTS) return;
  const densest = all.reduce((a, b) => (b.checkpoints.length > a.checkpoints.length ? b : a));
  densest.checkpoints = densest.checkpoints.filter((_, index) => index % 2 === 1);
  densest.spacing *= 2;
}
