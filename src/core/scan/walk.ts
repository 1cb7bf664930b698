import { BinaryFileError, causeOf, codeOf } from "../base/errors";
import { ancestorsOf, joinPath } from "../base/locations";
import { compareText } from "../base/textOrder";
import { inPathOrder } from "../storage/port/listings";
import { Kind, type Listing, type Storage, type Storages } from "../storage/port/storage";
import {
  addFolder,
  emptyEntries,
  entryName,
  entryPath,
  withCapacity,
  type Entries,
} from "../table/fileIndex";
import type { HiddenTest } from "./hidden";
import type { InputGroup, Inputs } from "./inputs";
import { Verdict } from "./reasons";

const MOST_DEPTH = 512;

export interface WalkedFolder {
  /** Its place in `entries.folders`. */
  id: number;
  path: string;
  /** Its files are inputs, or it is one. Without partitions or recursion, only these are read. */
  direct: boolean;
  /** Only some of its entries were taken, each as an input. */
  ofInputs: boolean;
  /** Whether it holds a file that is not hidden, which makes it count in partition discovery. */
  holdsFiles: boolean;
}

/** Everything under the inputs. It does not depend on the options that choose rows. */
export interface Walk {
  inputs: Inputs;
  entries: Entries;
  /** The entries in path order. */
  order: Uint32Array;
  folders: WalkedFolder[];
  /** By entry. `Row` means that only the options can still leave it out. */
  verdicts: Uint8Array;
  /** By entry: why it is unreadable. */
  causes: Map<number, string>;
  hiddenFolders: Set<number>;
  /** Whether two inputs may have reached the same file. */
  overlapping: boolean;
}

export interface WalkSettings {
  storages: Storages;
  isHidden: HiddenTest;
  signal?: AbortSignal;
  /** Called after each folder, with a way to see what has been found so far. */
  onProgress?(found: number, snapshot: () => Walk): void;
}

/** The identities of a folder and those above it, to recognise a link that leads back. */
interface Trail {
  identity: string | undefined;
  above: Trail | undefined;
}

interface Subfolder {
  entry: number;
  path: string;
  storage: Storage;
  trail: Trail;
  /** 0 for an input. */
  depth: number;
  named: boolean;
  listed?: Promise<Listed | undefined>;
}

interface Listed {
  folder: WalkedFolder;
  subfolders: Subfolder[];
}

const VERDICT_OF_KIND = {
  [Kind.BrokenLink]: Verdict.BrokenLink,
  [Kind.LinkLoop]: Verdict.LinkLoop,
  [Kind.Special]: Verdict.NotAFile,
  [Kind.Unreadable]: Verdict.Unreadable,
} as Record<number, number>;

function isOnTrail(identity: string | undefined, trail: Trail | undefined): boolean {
  for (; identity && trail; trail = trail.above) if (trail.identity === identity) return true;
  return false;
}

function sortByPath(entries: Entries, order: Uint32Array): Uint32Array {
  const paths = Array.from(order, (entry) => entryPath(entries, entry));
  return Uint32Array.from(
    Array.from(paths.keys()).sort((a, b) => compareText(paths[a], paths[b])),
    (i) => order[i],
  );
}

/** Folders are listed many at once and as early as possible, and then visited in path order. */
export async function walkInputs(
  inputs: Inputs,
  { storages, isHidden, signal, onProgress }: WalkSettings,
): Promise<Walk> {
  const entries = emptyEntries();
  const folders: WalkedFolder[] = [];
  const causes = new Map<number, string>();
  const hiddenFolders = new Set<number>();
  const trails = new Map<string, Trail>();
  const waiting: (Subfolder | undefined)[] = [];
  let verdicts: Uint8Array = new Uint8Array(256);
  let order: Uint32Array = new Uint32Array(256);
  let [visited, nextWaiting, running, stopped] = [0, 0, 0, false];

  const snapshot = (): Walk => ({
    inputs,
    entries,
    order: order.subarray(0, visited),
    folders: folders.slice(),
    verdicts,
    causes,
    hiddenFolders,
    overlapping: false,
  });

  /** Judges a folder's entries. `group` is given when they are themselves the inputs. */
  function record(
    parent: Omit<Subfolder, "entry">,
    unordered: Listing,
    group?: InputGroup,
  ): Listed {
    const { path, storage, trail, depth } = parent;
    const listing = inPathOrder(unordered);
    const { first, end } = addFolder(entries, path, listing.names, listing.sizes, listing.times);
    const folder = {
      id: entries.folders.length - 1,
      path,
      direct: depth <= 0,
      ofInputs: !!group,
      holdsFiles: false,
    };
    const subfolders: Subfolder[] = [];
    verdicts = withCapacity(verdicts, end);
    for (let entry = first; entry < end; entry++) {
      const i = entry - first;
      const name = entryName(entries, entry);
      const kind = listing.kinds[i];
      const isFolder = kind === Kind.Folder;
      if (!(group && isFolder) && isHidden(name, isFolder)) {
        verdicts[entry] = Verdict.Hidden;
        if (isFolder) hiddenFolders.add(entry);
      } else if (kind === Kind.File) {
        verdicts[entry] = listing.sizes[i] ? Verdict.Row : Verdict.Empty;
        folder.holdsFiles = true;
      } else if (!isFolder) {
        verdicts[entry] = VERDICT_OF_KIND[kind];
        if (kind === Kind.Unreadable) causes.set(entry, listing.details.get(i)!);
      } else if (!group && isOnTrail(listing.details.get(i), trail))
        verdicts[entry] = Verdict.LinkLoop;
      else {
        verdicts[entry] = Verdict.Entered;
        const below = { identity: listing.details.get(i), above: trail };
        subfolders.push({
          entry,
          path: joinPath(path, name),
          storage,
          trail: below,
          depth: depth + 1,
          named: group?.named ?? false,
        });
        waiting.push(subfolders.at(-1));
      }
    }
    return { folder, subfolders };
  }

  async function list(subfolder: Subfolder): Promise<Listed | undefined> {
    const { entry, path, storage, depth, named } = subfolder;
    running++;
    try {
      if (depth > MOST_DEPTH)
        throw new BinaryFileError(
          `${path} is more than ${MOST_DEPTH} folders deep, which is the limit.`,
        );
      return record(subfolder, await storage.list(path));
    } catch (error) {
      // Only the system's word on this one folder is a reason to go on without it.
      if (!codeOf(error)) throw error;
      if (named) throw new BinaryFileError(`Cannot list ${path}: ${causeOf(error)}.`);
      verdicts[entry] = Verdict.Unreadable;
      causes.set(entry, causeOf(error));
      return undefined;
    } finally {
      running--;
      listAhead();
    }
  }

  function start(subfolder: Subfolder): Promise<Listed | undefined> {
    // A failure is thrown when the folder's turn comes.
    if (!subfolder.listed) (subfolder.listed = list(subfolder)).catch(() => {});
    return subfolder.listed;
  }

  function listAhead(): void {
    while (
      !stopped &&
      nextWaiting < waiting.length &&
      running < waiting[nextWaiting]!.storage.listConcurrency
    ) {
      const subfolder = waiting[nextWaiting]!;
      waiting[nextWaiting++] = undefined;
      void start(subfolder);
    }
  }

  async function visit({ folder, subfolders }: Listed): Promise<void> {
    signal?.throwIfAborted();
    folders.push(folder);
    const { first, end } = entries.folders[folder.id];
    for (let entry = first, next = 0; entry < end; entry++) {
      const listed = subfolders[next]?.entry === entry && (await start(subfolders[next++]));
      if (visited === order.length) order = withCapacity(order, visited + 1);
      order[visited++] = entry;
      if (listed) await visit(listed);
    }
    subfolders.length = 0;
    onProgress?.(visited, snapshot);
  }

  async function trailOf(path: string, storage: Storage): Promise<Trail> {
    let trail: Trail | undefined;
    for (const folder of [path, ...ancestorsOf(path)].reverse()) {
      if (!trails.has(folder)) {
        const identity = storage.hasLinks
          ? (await storage.stat(folder).catch(() => undefined))?.detail
          : undefined;
        trails.set(folder, { identity, above: trail });
      }
      trail = trails.get(folder);
    }
    return trail!;
  }

  try {
    const roots: Listed[] = [];
    for (const group of inputs.groups) {
      const storage = await storages(group.folder);
      const trail = await trailOf(group.folder, storage);
      roots.push(
        record(
          { path: group.folder, storage, trail, depth: -1, named: false },
          group.listing,
          group,
        ),
      );
    }
    listAhead();
    let overlapping = false;
    for (const root of roots) {
      const before = visited;
      await visit(root);
      overlapping ||=
        before > 0 &&
        compareText(entryPath(entries, order[before - 1]), entryPath(entries, order[before])) >= 0;
    }
    const walk = snapshot();
    return overlapping ? { ...walk, overlapping, order: sortByPath(entries, walk.order) } : walk;
  } finally {
    stopped = true;
  }
}
