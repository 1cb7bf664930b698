// The files that a label file's keys can name, looked up by path or by name.
import { joinPath, stemOf } from "../../base/locations";
import { splitNamedIn, type Split } from "../../base/splits";
import { levelsByFolder } from "../../scan/roots";
import type { Walk } from "../../scan/walkRecord";
import { entryName, type Entries } from "../../table/fileIndex";

/** How a file is spelled as a key. */
export interface Spelling {
  /** Its whole path, as opposed to its name. */
  path: boolean;
  extension: boolean;
}

export interface KeyIndex {
  /** The entries that are spelled so, in any letter case and with accents in either form. */
  find(key: string): number[];
  /** Whether any two files are spelled alike. */
  shared: boolean;
}

export interface FileKeys {
  entries: Entries;
  files: Uint32Array;
  /** By folder: the split that its levels name. */
  splits: (Split | undefined)[];
  /** The names of all folders, folded. */
  folderNames: Set<string>;
  spell(entry: number, spelling: Spelling): string;
  /** Made on first use. */
  index(spelling: Spelling): KeyIndex;
}

/** One form for texts that differ only in letter case, or in how their accents are stored. */
export function fold(text: string): string {
  return (/[\u0080-\uFFFF]/.test(text) ? text.normalize("NFC") : text).toLowerCase();
}

export function splitOfLevels(levels: string[]): Split | undefined {
  return levels.map(splitNamedIn).find(Boolean);
}

/** FNV-1a. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash ^ (hash >>> 15);
}

/** A hash table of entry numbers. A `Map` would keep a text for each of a million files. */
function buildIndex(
  files: Uint32Array,
  entryCount: number,
  keyOf: (entry: number) => string,
): KeyIndex {
  const size = 2 ** Math.ceil(Math.log2(files.length * 1.5 + 2));
  const firsts = new Int32Array(size).fill(-1);
  const hashes = new Int32Array(size);
  const next = new Int32Array(entryCount);

  /** The slot that holds the key, or the free one where it belongs. */
  function slotOf(key: string, hash: number): number {
    let slot = hash & (size - 1);
    while (firsts[slot] >= 0 && (hashes[slot] !== hash || keyOf(firsts[slot]) !== key))
      slot = (slot + 1) & (size - 1);
    return slot;
  }

  let shared = false;
  for (let i = files.length - 1; i >= 0; i--) {
    const key = keyOf(files[i]);
    const hash = hashOf(key);
    const slot = slotOf(key, hash);
    shared ||= firsts[slot] >= 0;
    next[files[i]] = firsts[slot];
    firsts[slot] = files[i];
    hashes[slot] = hash;
  }
  return {
    shared,
    find(text) {
      const key = fold(text);
      const found: number[] = [];
      for (let entry = firsts[slotOf(key, hashOf(key))]; entry >= 0; entry = next[entry])
        found.push(entry);
      return found;
    },
  };
}

/** `files` are entries of the walk, in path order. */
export function createFileKeys(walk: Walk, files: Uint32Array): FileKeys {
  const { entries } = walk;
  const indexes = new Map<number, KeyIndex>();
  function spell(entry: number, { path, extension }: Spelling): string {
    const whole = entryName(entries, entry);
    const name = extension ? whole : stemOf(whole);
    return path ? joinPath(entries.folders[entries.folderOf[entry]].path, name) : name;
  }
  const levels = levelsByFolder(walk);
  return {
    entries,
    files,
    splits: levels.map(splitOfLevels),
    folderNames: new Set(levels.flatMap((each) => each.slice(-1)).map(fold)),
    spell,
    index(spelling) {
      const id = Number(spelling.path) * 2 + Number(spelling.extension);
      if (!indexes.has(id))
        indexes.set(
          id,
          buildIndex(files, entries.count, (entry) => fold(spell(entry, spelling))),
        );
      return indexes.get(id)!;
    },
  };
}
