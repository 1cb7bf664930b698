// Turns the entries of a tar archive into batches of members.
import { Kind } from "../../../port/storage";
import { BadArchive, memberName, type Members } from "../../common/format";
import { destinationOf, foldersOf, isLink } from "../../common/links";
import { Entries, type Entry } from "./entries";
import { placeOf } from "./places";
import { CUT, type Source } from "./source";

const BATCH_MILLISECONDS = 100;
const BATCH_MEMBERS = 8192;
/** Inflating a member of this size takes about a batch's time, so those before it are given first. */
const SLOW_BYTES = 8 << 20;

const NO_END_MARK = "it lacks the mark that ends a tar archive, so it may be cut short";

function noMembers(): Members {
  return { names: [], kinds: [], sizes: [], places: [] };
}

class Collector {
  private batch = noMembers();
  private due = performance.now() + BATCH_MILLISECONDS;
  private readonly named = new Map<string, Entry>();
  /** Links whose targets may still come. */
  private readonly waiting: Entry[] = [];

  constructor(private readonly isGzipped: boolean) {}

  add(entry: Entry): void {
    const name = memberName(entry.name);
    if (!name) return;
    const target = isLink(entry) ? this.targetOf(name, entry) : entry;
    // A hard link keeps its bytes when a later member takes its target's name.
    this.named.set(name, target && entry.type === "hardLink" ? target : entry);
    if (target && target.type !== "folder") this.give(name, entry, target);
    else if (isLink(entry)) this.waiting.push(entry);
  }

  settleLinks(): void {
    if (!this.waiting.length) return;
    const folders = foldersOf(this.named);
    for (const link of this.waiting) {
      const name = memberName(link.name);
      const destination = destinationOf(name, link, this.named);
      if (destination === undefined) this.give(name, link, link, Kind.BrokenLink);
      else if (folders.has(destination)) this.give(name, link, link, Kind.Special);
      else if (this.named.has(destination)) this.give(name, link, this.named.get(destination)!);
      else this.give(name, link, link, Kind.BrokenLink);
    }
  }

  isDue(): boolean {
    return this.batch.names.length >= BATCH_MEMBERS || performance.now() >= this.due;
  }

  *take(): Generator<Members> {
    if (!this.batch.names.length) return;
    yield this.batch;
    this.batch = noMembers();
    this.due = performance.now() + BATCH_MILLISECONDS;
  }

  private targetOf(name: string, link: Entry): Entry | undefined {
    const destination = destinationOf(name, link, this.named);
    return destination === undefined ? undefined : this.named.get(destination);
  }

  private give(name: string, entry: Entry, target: Entry, kind?: number): void {
    this.batch.names.push(name);
    this.batch.kinds.push(kind ?? (target.type === "special" ? Kind.Special : Kind.File));
    this.batch.sizes.push(target.size);
    this.batch.places.push(...placeOf(entry, target, this.isGzipped));
  }
}

/** A link that comes before its target is given last. */
export async function* membersOf(source: Source, isGzipped: boolean): AsyncGenerator<Members> {
  const entries = new Entries(source);
  const collector = new Collector(isGzipped);
  let damage: BadArchive | undefined;
  try {
    for (let entry; (entry = await entries.next());) {
      const isSlow = isGzipped && entry.end - entry.start >= SLOW_BYTES;
      if (isSlow || collector.isDue()) yield* collector.take();
      const isWhole = entries.hasSeen(entry.end) || (await source.reaches(entry.end));
      if (!isWhole) throw new BadArchive(`${CUT}, within ${entry.name}`);
      collector.add(entry);
    }
    // GNU tar and Python say nothing here, though members may be missing.
    if (!entries.hasEndMark) throw new BadArchive(NO_END_MARK);
  } catch (error) {
    if (!(error instanceof BadArchive)) throw error;
    damage = error;
  }
  collector.settleLinks();
  yield* collector.take();
  if (damage) throw damage;
  // The checksum comes after everything else.
  if (isGzipped) await source.reaches(Number.MAX_SAFE_INTEGER);
}
