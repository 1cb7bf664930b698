// What a walk has found, and how one folder's listing joins it.
import { joinPath } from "../base/locations";
import { inPathOrder } from "../storage/port/listings";
import { Kind, type Listing, type Storage } from "../storage/port/storage";
import { addFolder, entryName, withCapacity, type Entries } from "../table/fileIndex";
import type { HiddenTest } from "./hidden";
import type { InputGroup, Inputs } from "./inputs";
import { Verdict } from "./reasons";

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
  /** The entry of the archive that it lies in. */
  archive?: number;
}

/** Everything under the inputs. It does not depend on the options that choose rows. */
export interface Walk {
  inputs: Inputs;
  entries: Entries;
  /** The entries in path order. An archive is followed by its members, in its own order. */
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

/** The identities of a folder and those above it, to recognise a link that leads back. */
export interface Trail {
  identity: string | undefined;
  above: Trail | undefined;
}

/** Where a listing comes from. */
export interface Place {
  path: string;
  storage: Storage;
  trail: Trail;
  /** 0 for an input, and -1 for the folder that holds inputs. */
  depth: number;
  /** It is an input that was named outright, so failing to list it is an error. */
  named: boolean;
}

export interface Subfolder extends Place {
  entry: number;
  listed?: Promise<ListedFolder | undefined>;
}

export interface ListedFolder {
  folder: WalkedFolder;
  subfolders: Subfolder[];
}

export const VERDICT_OF_KIND = {
  [Kind.BrokenLink]: Verdict.BrokenLink,
  [Kind.LinkLoop]: Verdict.LinkLoop,
  [Kind.Special]: Verdict.NotAFile,
  [Kind.Unreadable]: Verdict.Unreadable,
} as Record<number, number>;

function isOnTrail(identity: string | undefined, trail: Trail | undefined): boolean {
  if (!identity) return false;
  for (let step = trail; step; step = step.above) {
    if (step.identity === identity) return true;
  }
  return false;
}

/** Adds a folder's entries to the walk and judges them. `group` is given when they are themselves the inputs. */
export function recordFolder(
  walk: Walk,
  isHidden: HiddenTest,
  { path, storage, trail, depth }: Place,
  unordered: Listing,
  group?: InputGroup,
): ListedFolder {
  const { entries } = walk;
  const listing = inPathOrder(unordered);
  const { first, end } = addFolder(entries, path, listing.names, listing.sizes, listing.times);
  const id = entries.folders.length - 1;
  const folder = { id, path, direct: depth <= 0, ofInputs: !!group, holdsFiles: false };
  const subfolders: Subfolder[] = [];
  walk.verdicts = withCapacity(walk.verdicts, end);
  const { verdicts } = walk;
  for (let entry = first; entry < end; entry++) {
    const i = entry - first;
    const name = entryName(entries, entry);
    const kind = listing.kinds[i];
    const isFolder = kind === Kind.Folder;
    const isInputFolder = isFolder && !!group;
    if (!isInputFolder && isHidden(name, isFolder)) {
      verdicts[entry] = Verdict.Hidden;
      if (isFolder) walk.hiddenFolders.add(entry);
    } else if (kind === Kind.File) {
      verdicts[entry] = listing.sizes[i] ? Verdict.Row : Verdict.Empty;
      folder.holdsFiles = true;
    } else if (!isFolder) {
      verdicts[entry] = VERDICT_OF_KIND[kind];
      if (kind === Kind.Unreadable) walk.causes.set(entry, listing.details.get(i)!);
    } else if (!isInputFolder && isOnTrail(listing.details.get(i), trail)) {
      verdicts[entry] = Verdict.LinkLoop;
    } else {
      verdicts[entry] = Verdict.Entered;
      subfolders.push({
        entry,
        path: joinPath(path, name),
        storage,
        trail: { identity: listing.details.get(i), above: trail },
        depth: depth + 1,
        named: group?.named ?? false,
      });
    }
  }
  return { folder, subfolders };
}
