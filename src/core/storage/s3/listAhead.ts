// The listings of one walk. Small folders come out of shared pages, and a large one is listed by itself.
import { joinPath, nameOf, parentOf, splitLocation } from "../../base/locations";
import { entriesOf, joinListings, toListing } from "../port/listings";
import { Kind, type Listing, type Storage } from "../port/storage";
import { entriesIn, folderPrefix, listFolder, statObject, type ListedObject } from "./listing";
import type { Requester } from "./requests";
import { sweepFolders } from "./sweeps";

/** A folder's listing, or with `upTo` its start: the files up to that key. */
interface Known {
  listing: Listing;
  upTo?: string;
}

type Foreseen = Map<string, Promise<Known | undefined>>;

/** A folder's own objects, and the others by subfolder. */
function divide(
  base: string,
  all: ListedObject[],
): { objects: ListedObject[]; below: Map<string, ListedObject[]> } {
  const objects: ListedObject[] = [];
  const below = new Map<string, ListedObject[]>();
  for (const object of all) {
    const prefix = object.key.slice(0, object.key.indexOf("/", base.length) + 1);
    if (!prefix) objects.push(object);
    else if (below.has(prefix)) below.get(prefix)!.push(object);
    else below.set(prefix, [object]);
  }
  return { objects, below };
}

/** Also records every folder below it. */
function wholeFolder(foreseen: Foreseen, folder: string, all: ListedObject[]): Known {
  const base = folderPrefix(folder);
  const { objects, below } = divide(base, all);
  const entries = entriesIn(base, { objects, prefixes: [...below.keys()] });
  for (const { name, kind } of entries) {
    if (kind !== Kind.Folder) continue;
    const path = joinPath(folder, name);
    foreseen.set(path, Promise.resolve(wholeFolder(foreseen, path, below.get(`${base}${name}/`)!)));
  }
  return { listing: toListing(entries) };
}

function startOfFolder(base: string, first: ListedObject[]): Known | undefined {
  const { objects, below } = divide(base, first);
  if (below.size || !objects.length) return undefined;
  const listing = toListing(entriesIn(base, { objects, prefixes: [] }));
  return { listing, upTo: objects.at(-1)!.key };
}

function foresee(
  request: Requester,
  foreseen: Foreseen,
  folders: string[],
  ended: AbortSignal,
): void {
  const { root } = splitLocation(folders[0]);
  const waiting = new Map<string, (objects: ListedObject[], whole: boolean) => void>();
  const failers: ((error: unknown) => void)[] = [];
  for (const folder of folders) {
    const base = folderPrefix(folder);
    const known = new Promise<Known | undefined>((resolve, reject) => {
      failers.push(reject);
      waiting.set(base, (objects, whole) =>
        resolve(whole ? wholeFolder(foreseen, folder, objects) : startOfFolder(base, objects)),
      );
    });
    // A failure is thrown when the folder is asked for.
    known.catch(() => {});
    foreseen.set(folder, known);
  }
  const found = (prefix: string, objects: ListedObject[], whole: boolean): void =>
    waiting.get(prefix)!(objects, whole);
  sweepFolders({ request, root, ended, found }, [...waiting.keys()]).catch((error: unknown) => {
    for (const fail of failers) fail(error);
  });
}

export function listingAhead(
  request: Requester,
  ended: AbortSignal,
): Pick<Storage, "expect" | "list" | "stat"> {
  const foreseen: Foreseen = new Map();
  return {
    expect(folders) {
      const unknown = [...new Set(folders)].filter((folder) => !foreseen.has(folder));
      if (unknown.length) foresee(request, foreseen, unknown, ended);
    },
    async list(folder, prefix) {
      const known = await foreseen.get(folder);
      foreseen.delete(folder);
      if (!known) return toListing(await listFolder(request, folder, prefix));
      if (!known.upTo) return known.listing;
      const rest = await listFolder(request, folder, prefix, known.upTo);
      // Some stores start from the beginning whatever they are asked.
      const seen = new Set(known.listing.names.split("/"));
      const unseen = rest.filter(({ name, kind }) => kind !== Kind.File || !seen.has(name));
      return joinListings([known.listing, toListing(unseen)]);
    },
    async stat(path) {
      const known = await foreseen.get(parentOf(path) ?? "");
      if (!known || known.upTo) return statObject(request, path);
      // A folder is listed before a file of its name, and counts instead of it.
      return entriesOf(known.listing).find(({ name }) => name === nameOf(path));
    },
  };
}
