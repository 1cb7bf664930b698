// Lists the archives that a walk has found, and puts their members into it.
import { archiveTypeOf, insideOf } from "../base/archivePaths";
import { causeOf, codeOf, isCancellation } from "../base/errors";
import type { NameTest } from "../base/glob";
import { mapOrdered } from "../base/threads/ordered";
import type { Members } from "../storage/archive/common/format";
import { countMembers, listMembers } from "../storage/archive/listing";
import { entryName, entryPath, type Entries } from "../table/fileIndex";
import { keepRows } from "../table/table";
import { recordMembers } from "./members";
import { Verdict } from "./reasons";
import type { WalkSettings } from "./walk";
import type { Walk } from "./walkRecord";

/** By an archive's entry: its members' entries. */
type MemberOrders = Map<number, Uint32Array>;

const LISTED_AT_ONCE = 4;

/** An input that is an archive counts as the folder of its members. */
function withMembersInOrder(walk: Walk, orders: MemberOrders): Walk {
  const members = [...orders.values()].reduce((count, { length }) => count + length, 0);
  const order = new Uint32Array(walk.order.length + members);
  let filled = 0;
  for (const entry of walk.order) {
    order[filled] = entry;
    filled++;
    const inside = orders.get(entry);
    if (!inside) continue;
    order.set(inside, filled);
    filled += inside.length;
  }
  const opened = new Set([...orders.keys()].map((entry) => entryPath(walk.entries, entry)));
  const patterns = walk.inputs.patterns.map(({ base, glob }) => ({
    base: opened.has(base) ? insideOf(base) : base,
    glob,
  }));
  return { ...walk, order, inputs: { ...walk.inputs, patterns } };
}

function copyOf(walk: Walk): Walk {
  const { count, folders, folderOf, nameEnds, sizes, times, places } = walk.entries;
  const entries: Entries = {
    count,
    folders: folders.slice(),
    folderOf: folderOf.slice(),
    nameEnds: nameEnds.slice(),
    sizes: sizes.slice(),
    times: times.slice(),
    places: places?.slice(),
  };
  return { ...walk, entries, folders: walk.folders.slice(), verdicts: walk.verdicts.slice() };
}

/** A damaged archive keeps its whole members, and gets a cause. */
export async function openArchives(
  walk: Walk,
  isWanted: NameTest,
  settings: WalkSettings,
): Promise<Walk> {
  const { storages, isHidden, signal, isBrowsed, onProgress } = settings;
  const archives = keepRows(walk.order, (entry) => {
    if (walk.verdicts[entry] !== Verdict.Row) return false;
    const name = entryName(walk.entries, entry);
    return !!archiveTypeOf(name) && isWanted(name);
  });
  const orders: MemberOrders = new Map();
  let recorded = walk.order.length;

  /** A folder's entries must lie together, so an unfinished archive is recorded in a copy. */
  function report(entry: number, batches: Members[]): void {
    onProgress?.(recorded + countMembers(batches), () => {
      const copy = copyOf(walk);
      const soFar = new Map(orders);
      if (!soFar.has(entry)) soFar.set(entry, recordMembers(copy, isHidden, entry, batches));
      return withMembersInOrder(copy, soFar);
    });
  }

  async function list(entry: number): Promise<{ entry: number; batches: Members[] }> {
    const batches: Members[] = [];
    try {
      const path = entryPath(walk.entries, entry);
      for await (const batch of listMembers(storages, path, signal, isBrowsed)) {
        batches.push(batch);
        if (entry === archives[orders.size]) report(entry, batches);
      }
    } catch (error) {
      if (!codeOf(error) || isCancellation(error)) throw error;
      walk.causes.set(entry, causeOf(error));
    }
    return { entry, batches };
  }

  for await (const { entry, batches } of mapOrdered(archives, LISTED_AT_ONCE, list)) {
    orders.set(entry, recordMembers(walk, isHidden, entry, batches));
    recorded += countMembers(batches);
    report(entry, []);
  }
  return withMembersInOrder(walk, orders);
}
