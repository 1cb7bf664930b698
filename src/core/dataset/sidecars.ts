// A text file for each data file: `a.txt` beside `a.jpg`, or in the `labels` tree that mirrors an `images` tree.
import { splitMemberPath } from "../base/archivePaths";
import { BinaryFileError, withPathInErrors } from "../base/errors";
import { escapeRegex } from "../base/glob";
import { extensionOf, stemOf } from "../base/locations";
import { isSeenFile } from "../scan/scan";
import type { Walk } from "../scan/walkRecord";
import { entriesOf } from "../storage/port/listings";
import { Kind, type Storages } from "../storage/port/storage";
import {
  addFolder,
  emptyEntries,
  entryName,
  placeInArchive,
  placeOf,
  type Entries,
  type Folder,
} from "../table/fileIndex";

export const MOST_SIDECAR_BYTES = 16_000_000;

/** The usual ones. */
export const SIDECAR_EXTENSIONS = [
  "txt",
  "caption",
  "cls",
  "lab",
  "json",
  "xml",
  "yaml",
  "srt",
  "vtt",
  "csv",
  "md",
];

export interface Sidecars {
  extension: string;
  /** The sidecars themselves. They may lie outside the inputs. */
  files: Entries;
  /** By entry of the walk: its sidecar's entry in `files`, or -1. */
  of: Int32Array;
  /** The entries of the walk that are sidecars. */
  walked: number[];
  /** How many files have one. */
  owners: number;
}

/** A file that may be a sidecar. */
interface Candidate {
  name: string;
  size: number;
  time: number;
  /** In the walk. */
  entry?: number;
}

export function parseSidecar(text: string): string {
  const extension = text
    .trim()
    .replace(/^\*?\./, "")
    .toLowerCase();
  if (/^[^./\\*]+$/.test(extension)) return extension;
  throw new BinaryFileError(`A sidecar is named by one extension, such as txt, not by "${text}".`);
}

/** The folder with its last `images` level turned into `labels`. */
export function mirrorOf(folder: string): string | undefined {
  const mirror = folder.replace(/^(.*)\/images(?=\/|$)/s, "$1/labels");
  return mirror === folder ? undefined : mirror;
}

function walkedCandidates(
  { entries, verdicts }: Walk,
  { first, end }: Folder,
  extension: string,
): Candidate[] {
  const candidates: Candidate[] = [];
  for (let entry = first; entry < end; entry++) {
    const name = entryName(entries, entry);
    if (isSeenFile(verdicts[entry]) && extensionOf(name) === extension)
      candidates.push({ name, size: entries.sizes[entry], time: entries.times[entry], entry });
  }
  return candidates;
}

async function listedCandidates(
  storages: Storages,
  folder: string,
  extension: string,
): Promise<Candidate[]> {
  const storage = await storages(folder);
  const entry = await storage.stat(folder);
  if (entry?.kind !== Kind.Folder) return [];
  const listed = entriesOf(await storage.list(folder));
  return listed.filter(({ name, kind }) => kind === Kind.File && extensionOf(name) === extension);
}

/** A folder's files with the extension, by stem. A folder that the walk did not see whole is listed now. */
function candidateFinder(
  walk: Walk,
  storages: Storages,
  extension: string,
): (folder: string) => Promise<Map<string, Candidate>> {
  const whole = new Map(
    walk.folders
      .filter(({ ofInputs }) => !ofInputs)
      .map(({ id, path }) => [path, walk.entries.folders[id]]),
  );
  const ending = new RegExp(`\\.${escapeRegex(extension)}(/|$)`, "iu");
  return async (folder) => {
    const walked = whole.get(folder);
    if (walked && !ending.test(walked.names)) return new Map();
    // The walk has seen all of an archive.
    if (!walked && walk.entries.places && splitMemberPath(folder)) return new Map();
    const candidates = walked
      ? walkedCandidates(walk, walked, extension)
      : await withPathInErrors("list", folder, () => listedCandidates(storages, folder, extension));
    return new Map(candidates.map((candidate) => [stemOf(candidate.name), candidate]));
  };
}

/** Gives each owner that has a sidecar in `folder` that sidecar, and returns the other owners. */
function pair(
  sidecars: Sidecars,
  entries: Entries,
  owners: number[],
  folder: string,
  byStem: Map<string, Candidate>,
): number[] {
  if (!byStem.size) return owners;
  const found: Candidate[] = [];
  const without: number[] = [];
  for (const owner of owners) {
    const candidate = byStem.get(stemOf(entryName(entries, owner)));
    if (!candidate) {
      without.push(owner);
      continue;
    }
    sidecars.of[owner] = sidecars.files.count + found.length;
    found.push(candidate);
  }
  const names = found.map(({ name }) => name).join("/");
  const added = addFolder(
    sidecars.files,
    folder,
    names,
    found.map(({ size }) => size),
    found.map(({ time }) => time),
  );
  const first = found[0]?.entry;
  const archive =
    first === undefined ? undefined : entries.folders[entries.folderOf[first]].archive;
  if (archive)
    placeInArchive(sidecars.files, added, archive, (i) => placeOf(entries, found[i].entry!));
  return without;
}

function findWalked({ entries, folders }: Walk, files: Entries): number[] {
  const namesIn = new Map<string, string[]>();
  for (const { path, names } of files.folders)
    namesIn.set(path, [...(namesIn.get(path) ?? []), names]);
  const walked: number[] = [];
  for (const { id, path } of folders) {
    if (!namesIn.has(path)) continue;
    const names = new Set(namesIn.get(path)!.join("/").split("/"));
    for (let entry = entries.folders[id].first; entry < entries.folders[id].end; entry++) {
      if (names.has(entryName(entries, entry))) walked.push(entry);
    }
  }
  return walked;
}

/** Pairs by names alone; no sidecar is opened. */
export async function findSidecars(
  walk: Walk,
  storages: Storages,
  extension: string,
  isOwner: (entry: number) => boolean,
): Promise<Sidecars> {
  const { entries } = walk;
  const of = new Int32Array(entries.count).fill(-1);
  const sidecars: Sidecars = { extension, files: emptyEntries(), of, walked: [], owners: 0 };
  const candidatesIn = candidateFinder(walk, storages, extension);
  for (const { id, path, holdsFiles } of walk.folders) {
    if (!holdsFiles) continue;
    let owners: number[] = [];
    for (let entry = entries.folders[id].first; entry < entries.folders[id].end; entry++) {
      if (isSeenFile(walk.verdicts[entry]) && isOwner(entry)) owners.push(entry);
    }
    for (const folder of [path, mirrorOf(path)]) {
      if (folder && owners.length)
        owners = pair(sidecars, entries, owners, folder, await candidatesIn(folder));
    }
  }
  return { ...sidecars, owners: sidecars.files.count, walked: findWalked(walk, sidecars.files) };
}
