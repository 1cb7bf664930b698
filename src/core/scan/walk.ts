// Lists everything under the inputs. Folders are listed many at once and as early as possible,
// and then visited in path order.
import { BinaryFileError, causeOf, codeOf } from "../base/errors";
import { ancestorsOf } from "../base/locations";
import { compareText } from "../base/textOrder";
import { workers } from "../base/threads/workers";
import { inOneWalk } from "../storage/port/oneWalk";
import type { Listing, Storage, Storages } from "../storage/port/storage";
import { emptyEntries, entryPath, withCapacity, type Entries } from "../table/fileIndex";
import type { HiddenTest } from "./hidden";
import { resolveInputs, type InputGroup, type Inputs } from "./inputs";
import { Verdict } from "./reasons";
import {
  recordFolder,
  type ListedFolder,
  type Place,
  type Subfolder,
  type Trail,
  type Walk,
} from "./walkRecord";

const MOST_DEPTH = 512;
/** Judging so many folders takes the most memory, and far longer than starting the threads again. */
const MANY_FOLDERS = 50_000;
/** Takes the place of a visited folder's listing, which can then be collected young. */
const VISITED = Promise.resolve(undefined);

export interface WalkSettings {
  storages: Storages;
  isHidden: HiddenTest;
  signal?: AbortSignal;
  /** As `Archive` has it. */
  isBrowsed?: boolean;
  /** Called after each folder, with a way to see what has been found so far. */
  onProgress?(found: number, snapshot: () => Walk): void;
}

function sortByPath(entries: Entries, order: Uint32Array): Uint32Array {
  const paths = Array.from(order, (entry) => entryPath(entries, entry));
  return Uint32Array.from(
    Array.from(paths.keys()).sort((a, b) => compareText(paths[a], paths[b])),
    (i) => order[i],
  );
}

/** A walk that is under way. */
interface Walker {
  settings: WalkSettings;
  /** Only the first `visited` places of its `order` are filled. */
  walk: Walk;
  visited: number;
  /** The folders to list ahead of their turn. Those before `nextWaiting` have been taken. */
  waiting: (Subfolder | undefined)[];
  nextWaiting: number;
  running: number;
  stopped: boolean;
}

function snapshot({ walk, visited }: Walker): Walk {
  return { ...walk, order: walk.order.subarray(0, visited), folders: walk.folders.slice() };
}

function record(walker: Walker, place: Place, listing: Listing, group?: InputGroup): ListedFolder {
  const listed = recordFolder(walker.walk, walker.settings.isHidden, place, listing, group);
  place.storage.expect?.(listed.subfolders.map(({ path }) => path));
  for (const subfolder of listed.subfolders) walker.waiting.push(subfolder);
  return listed;
}

async function list(walker: Walker, subfolder: Subfolder): Promise<ListedFolder | undefined> {
  const { entry, path, storage, depth, named } = subfolder;
  walker.running++;
  try {
    if (depth > MOST_DEPTH)
      throw new BinaryFileError(
        `${path} is more than ${MOST_DEPTH} folders deep, which is the limit.`,
      );
    return record(walker, subfolder, await storage.list(path));
  } catch (error) {
    // Only the system's word on this one folder is a reason to go on without it.
    if (!codeOf(error)) throw error;
    if (named) throw new BinaryFileError(`Cannot list ${path}: ${causeOf(error)}.`);
    walker.walk.verdicts[entry] = Verdict.Unreadable;
    walker.walk.causes.set(entry, causeOf(error));
    return undefined;
  } finally {
    walker.running--;
    listAhead(walker);
  }
}

function listOnce(walker: Walker, subfolder: Subfolder): Promise<ListedFolder | undefined> {
  if (!subfolder.listed) {
    subfolder.listed = list(walker, subfolder);
    // A failure is thrown when the folder's turn comes.
    subfolder.listed.catch(() => {});
  }
  return subfolder.listed;
}

function listAhead(walker: Walker): void {
  while (!walker.stopped) {
    const subfolder = walker.waiting[walker.nextWaiting];
    if (!subfolder || walker.running >= subfolder.storage.listConcurrency) return;
    walker.waiting[walker.nextWaiting] = undefined;
    walker.nextWaiting++;
    void listOnce(walker, subfolder);
  }
}

/** Puts the entries from `start` up to `end` next in the walk's order. */
function takeInOrder(walker: Walker, start: number, end: number): void {
  const { walk, visited } = walker;
  walk.order = withCapacity(walk.order, visited + end - start);
  for (let entry = start; entry < end; entry++) walk.order[visited + entry - start] = entry;
  walker.visited += end - start;
}

async function visit(walker: Walker, { folder, subfolders }: ListedFolder): Promise<void> {
  const { walk, settings } = walker;
  settings.signal?.throwIfAborted();
  walk.folders.push(folder);
  const { first, end } = walk.entries.folders[folder.id];
  let next = first;
  // Each is let go once it has been visited, since one folder may have a great many.
  subfolders.reverse();
  while (subfolders.length) {
    const subfolder = subfolders.pop()!;
    takeInOrder(walker, next, subfolder.entry);
    const listed = await listOnce(walker, subfolder);
    subfolder.listed = VISITED;
    next = subfolder.entry + 1;
    takeInOrder(walker, subfolder.entry, next);
    if (listed) await visit(walker, listed);
  }
  takeInOrder(walker, next, end);
  settings.onProgress?.(walker.visited, () => snapshot(walker));
}

async function trailOf(path: string, storage: Storage, known: Map<string, Trail>): Promise<Trail> {
  let trail: Trail | undefined;
  for (const folder of [path, ...ancestorsOf(path)].reverse()) {
    if (!known.has(folder)) {
      const entry = storage.hasLinks
        ? await storage.stat(folder).catch(() => undefined)
        : undefined;
      known.set(folder, { identity: entry?.detail, above: trail });
    }
    trail = known.get(folder);
  }
  return trail!;
}

async function recordInputs(walker: Walker): Promise<ListedFolder[]> {
  const trails = new Map<string, Trail>();
  const roots: ListedFolder[] = [];
  for (const group of walker.walk.inputs.groups) {
    const storage = await walker.settings.storages(group.folder);
    const trail = await trailOf(group.folder, storage, trails);
    const place = { path: group.folder, storage, trail, depth: -1, named: false };
    roots.push(record(walker, place, group.listing, group));
  }
  return roots;
}

/** Whether the entry at this place of the order sorts at or before the one ahead of it. */
function stepsBack({ entries, order }: Walk, place: number): boolean {
  if (place === 0) return false;
  return compareText(entryPath(entries, order[place - 1]), entryPath(entries, order[place])) >= 0;
}

export async function walkInputs(inputs: Inputs, settings: WalkSettings): Promise<Walk> {
  const walk: Walk = {
    inputs,
    entries: emptyEntries(),
    order: new Uint32Array(256),
    folders: [],
    verdicts: new Uint8Array(256),
    causes: new Map(),
    hiddenFolders: new Set(),
    overlapping: false,
  };
  const walker: Walker = {
    settings,
    walk,
    visited: 0,
    waiting: [],
    nextWaiting: 0,
    running: 0,
    stopped: false,
  };
  try {
    const roots = await recordInputs(walker);
    listAhead(walker);
    let overlapping = false;
    for (const root of roots) {
      const start = walker.visited;
      await visit(walker, root);
      overlapping ||= stepsBack(walk, start);
    }
    if (walk.folders.length > MANY_FOLDERS) await workers.stopIdle();
    const whole = snapshot(walker);
    if (!overlapping) return whole;
    return { ...whole, overlapping, order: sortByPath(whole.entries, whole.order) };
  } finally {
    walker.stopped = true;
  }
}

export function walkPaths(
  paths: string[],
  literal: boolean | undefined,
  settings: WalkSettings,
): Promise<Walk> {
  return inOneWalk(settings.storages, async (storages) =>
    walkInputs(await resolveInputs(paths, literal, storages), { ...settings, storages }),
  );
}
