import { joinPath } from "../base/locations";
import { PLACE_NUMBERS, type ListedFile, type Place } from "../storage/port/storage";
import type { Field, Value } from "./types";

export interface Folder {
  path: string;
  /** The names of its entries, joined by "/". */
  names: string;
  /** Its entries are `first` up to, not including, `end`. */
  first: number;
  end: number;
  /** The archive that it lies in. */
  archive?: ListedFile;
}

/** Everything that was listed, in flat buffers. It only grows, so older indexes stay valid. */
export interface Entries {
  count: number;
  folders: Folder[];
  folderOf: Uint32Array;
  /** Where each name ends in its folder's `names`. */
  nameEnds: Uint32Array;
  sizes: Float64Array;
  /** Whole milliseconds. */
  times: Float64Array;
  /** `PLACE_NUMBERS` for each entry, up to the last member of an archive. */
  places?: Float64Array;
}

export interface PartitionColumn {
  field: Field;
  /** One for each folder of the entries. */
  values: Value[];
}

/** The files of a table. There is no object per file. */
export interface FileIndex {
  entries: Entries;
  /** Each row's entry. */
  rows: Uint32Array;
  partitions: PartitionColumn[];
}

export function emptyEntries(capacity = 256): Entries {
  return {
    count: 0,
    folders: [],
    folderOf: new Uint32Array(capacity),
    nameEnds: new Uint32Array(capacity),
    sizes: new Float64Array(capacity),
    times: new Float64Array(capacity),
  };
}

export function withCapacity<Values extends Uint8Array | Uint32Array | Float64Array>(
  values: Values,
  needed: number,
): Values {
  if (needed <= values.length) return values;
  const grown = new (values.constructor as new (length: number) => Values)(
    Math.max(needed, values.length * 2),
  );
  grown.set(values);
  return grown;
}

export function addFolder(
  entries: Entries,
  path: string,
  names: string,
  sizes: ArrayLike<number>,
  times: ArrayLike<number>,
): Folder {
  const first = entries.count;
  const end = first + sizes.length;
  entries.folderOf = withCapacity(entries.folderOf, end).fill(entries.folders.length, first, end);
  entries.nameEnds = withCapacity(entries.nameEnds, end);
  entries.sizes = withCapacity(entries.sizes, end);
  entries.times = withCapacity(entries.times, end);
  entries.sizes.set(sizes, first);
  entries.times.set(times, first);
  for (let entry = first, at = -1; entry < end; entry++) {
    at = names.indexOf("/", at + 1);
    entries.nameEnds[entry] = at < 0 ? names.length : at;
  }
  entries.count = end;
  const folder = { path, names, first, end };
  entries.folders.push(folder);
  return folder;
}

/** Makes the folder that was just added a part of an archive. `placeAt` counts from its first entry. */
export function placeInArchive(
  entries: Entries,
  folder: Folder,
  archive: ListedFile,
  placeAt: (i: number) => Place,
): void {
  const { first, end } = folder;
  folder.archive = archive;
  entries.places = withCapacity(entries.places ?? new Float64Array(0), end * PLACE_NUMBERS);
  for (let entry = first; entry < end; entry++)
    entries.places.set(placeAt(entry - first), entry * PLACE_NUMBERS);
}

export function placeOf({ places }: Entries, entry: number): Place {
  return places!.subarray(entry * PLACE_NUMBERS, (entry + 1) * PLACE_NUMBERS);
}

export function entryName({ folders, folderOf, nameEnds }: Entries, entry: number): string {
  const { names, first } = folders[folderOf[entry]];
  return names.slice(entry === first ? 0 : nameEnds[entry - 1] + 1, nameEnds[entry]);
}

/** By entry: 1 if its name holds a match. `part` is global, and matches neither a "/" nor nothing. */
export function namesHolding({ count, folders, nameEnds }: Entries, part: RegExp): Uint8Array {
  const holds = new Uint8Array(count);
  for (const { names, first } of folders) {
    // One search of a folder's text spares cutting out a million names.
    let entry = first;
    while (part.test(names)) {
      while (nameEnds[entry] < part.lastIndex) entry++;
      holds[entry] = 1;
      part.lastIndex = nameEnds[entry] + 1;
    }
  }
  return holds;
}

export function entryPath(entries: Entries, entry: number): string {
  return joinPath(entries.folders[entries.folderOf[entry]].path, entryName(entries, entry));
}

export function fileAt({ entries, rows }: FileIndex, row: number): ListedFile {
  const entry = rows[row];
  const file: ListedFile = {
    path: entryPath(entries, entry),
    size: entries.sizes[entry],
    time: entries.times[entry],
  };
  const { archive } = entries.folders[entries.folderOf[entry]];
  if (!archive) return file;
  file.place = placeOf(entries, entry);
  file.archive = archive;
  return file;
}

/** The names of some entries of one folder, joined by "/". Neighbours are cut out together. */
function joinedNames({ folders, folderOf, nameEnds }: Entries, picked: Uint32Array): string {
  const { names, first } = folders[folderOf[picked[0]]];
  const runs: string[] = [];
  let runStart = picked[0];
  for (let i = 0; i < picked.length; i++) {
    if (i + 1 < picked.length && picked[i + 1] === picked[i] + 1) continue;
    runs.push(
      names.slice(runStart === first ? 0 : nameEnds[runStart - 1] + 1, nameEnds[picked[i]]),
    );
    runStart = picked[i + 1];
  }
  return runs.join("/");
}

function pick<Values extends Uint32Array | Float64Array>(
  values: Values,
  places: Uint32Array,
): Values {
  const picked = new (values.constructor as new (length: number) => Values)(places.length);
  for (let i = 0; i < places.length; i++) picked[i] = values[places[i]];
  return picked;
}

/** Where the entries that share a folder with the one at `start` end. */
function endOfFolder({ folderOf }: Entries, picked: Uint32Array, start: number): number {
  let end = start + 1;
  while (end < picked.length && folderOf[picked[end]] === folderOf[picked[start]]) end++;
  return end;
}

/** A compact copy that holds only these rows, small enough to send to a thread. */
export function sliceIndex(index: FileIndex, rows: Uint32Array): FileIndex {
  const from = index.entries;
  const picked = pick(index.rows, rows);
  const sizes = pick(from.sizes, picked);
  const times = pick(from.times, picked);
  const entries = emptyEntries(rows.length);
  const folders: number[] = [];
  for (let start = 0; start < picked.length; start = entries.count) {
    const end = endOfFolder(from, picked, start);
    const folder = from.folderOf[picked[start]];
    const { path, archive } = from.folders[folder];
    const names = joinedNames(from, picked.subarray(start, end));
    const added = addFolder(
      entries,
      path,
      names,
      sizes.subarray(start, end),
      times.subarray(start, end),
    );
    if (archive) placeInArchive(entries, added, archive, (i) => placeOf(from, picked[start + i]));
    folders.push(folder);
  }
  const partitions = index.partitions.map(({ field, values }) => ({
    field,
    values: folders.map((folder) => values[folder]),
  }));
  return { entries, rows: picked.map((_, row) => row), partitions };
}
