// Which files a line of a label file names, by one rule.
import { isWithin, joinPath, nameOf, parentOf } from "../../base/locations";
import { splitNamedIn, type Split } from "../../base/splits";
import type { LabelFile } from "../../formats/labels/labelFile";
import { fold, splitOfLevels, type FileKeys, type Spelling } from "./fileKeys";

/** Keys that start with `prefix` are paths from `folder`. */
export interface Anchor {
  prefix: string;
  folder: string;
}

/** How the keys in one column of a label file name files. */
export interface Matching {
  file: LabelFile;
  column: number;
  /** Whether keys end in the file's extension. */
  extension: boolean;
  /** Without it, a key names files by their name alone. */
  anchor?: Anchor;
  /** For names that several files have: only those below this folder, */
  within?: string;
  /** in this split, */
  split?: Split;
  /** or in the split that this column of the line names. */
  splitColumn?: number;
}

export function spellingOf({ anchor, extension }: Matching): Spelling {
  return { path: !!anchor, extension };
}

/** With forward slashes, and without `file:` or `./`. */
export function cleanKey(text: string): string {
  if (!/[/\\]/.test(text)) return text;
  return text
    .replace(/[/\\]+/g, "/")
    .replace(/^file:(\/(?=[a-z]:))?/i, "")
    .replace(/(?<=^|\/)(\.\/)+/g, "");
}

function resolveKey(key: string, { prefix, folder }: Anchor): string | undefined {
  if (prefix && fold(key.slice(0, prefix.length)) !== fold(prefix)) return undefined;
  const rest = key.slice(prefix.length);
  if (/^([a-z]:)?\//i.test(rest)) return rest;
  if (!rest.includes("../")) return joinPath(folder, rest);
  return rest
    .split("/")
    .reduce(
      (path, name) => (name === ".." ? (parentOf(path) ?? path) : joinPath(path, name)),
      folder,
    );
}

/** Of files that differ only in case or accents, a key names the one that it spells exactly, or none. */
function withoutLookalikes(
  keys: FileKeys,
  matching: Matching,
  wanted: string,
  found: number[],
): number[] {
  const spelled = found.map((entry) => keys.spell(entry, spellingOf(matching)));
  if (spelled.every((text) => text === spelled[0])) return found;
  return found.filter((_, i) => spelled[i] === wanted);
}

/** `cat/1.jpg` may be any `1.jpg` only while its folders say nothing of ours: it is never `dog/1.jpg`. */
function agreeingWithFolders(keys: FileKeys, key: string, found: number[]): number[] {
  const { entries } = keys;
  const levels = key.split("/").slice(0, -1);
  const parent = fold(levels.at(-1)!);
  const split = splitOfLevels(levels.reverse());
  return found.filter((entry) => {
    const folder = entries.folderOf[entry];
    if (split && keys.splits[folder] && keys.splits[folder] !== split) return false;
    return !keys.folderNames.has(parent) || fold(nameOf(entries.folders[folder].path)) === parent;
  });
}

function inScope(
  keys: FileKeys,
  { file, within, split, splitColumn }: Matching,
  line: number,
  found: number[],
): number[] {
  const { folders, folderOf } = keys.entries;
  const wanted =
    splitColumn === undefined ? split : splitNamedIn(file.text(splitColumn, line) ?? "");
  if (within) found = found.filter((entry) => isWithin(folders[folderOf[entry]].path, within));
  if (wanted || splitColumn !== undefined)
    found = found.filter((entry) => keys.splits[folderOf[entry]] === wanted);
  return found;
}

export function filesOfLine(keys: FileKeys, matching: Matching, line: number): number[] {
  const text = matching.file.text(matching.column, line);
  if (text === null) return [];
  const key = cleanKey(text);
  const wanted = matching.anchor ? resolveKey(key, matching.anchor) : nameOf(key);
  if (!wanted) return [];
  let found = keys.index(spellingOf(matching)).find(wanted);
  if (!matching.anchor) found = inScope(keys, matching, line, found);
  if (!matching.anchor && found.length && key.includes("/"))
    found = agreeingWithFolders(keys, key, found);
  return found.length > 1 ? withoutLookalikes(keys, matching, wanted, found) : found;
}
