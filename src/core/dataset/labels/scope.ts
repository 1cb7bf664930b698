// Names repeat: `1.jpg` is in `train` and in `test`. This settles which of them a label file means.
import { BinaryFileError } from "../../base/errors";
import { isWithin, nameOf, parentOf, stemOf } from "../../base/locations";
import { splitNamedIn, type Split } from "../../base/splits";
import type { LabelFile } from "../../formats/labels/labelFile";
import { entryPath } from "../../table/fileIndex";
import type { FileKeys } from "./fileKeys";
import { filesOfLine, spellingOf, type Matching } from "./matching";

const SPLIT_COLUMN = /^(split|set|subset|partition|usage|data.?set|phase|stage)$/i;

function folderOfEntry({ entries }: FileKeys, entry: number): string {
  return entries.folders[entries.folderOf[entry]].path;
}

function splitsOf({ entries, splits }: FileKeys, found: number[]): Set<Split | undefined> {
  return new Set(found.map((entry) => splits[entries.folderOf[entry]]));
}

/** The split in a label file's own name, or else in its folder's. */
export function splitOfLabelFile({ path }: LabelFile): Split | undefined {
  return splitNamedIn(stemOf(nameOf(path))) ?? splitNamedIn(nameOf(parentOf(path)!));
}

/** A label file that lies among its files speaks of those alone, once its keys also name others. */
export function withinOwnFolder(keys: FileKeys, matching: Matching, lines: Uint32Array): Matching {
  if (matching.anchor) return matching;
  const folder = parentOf(matching.file.path)!;
  const isInside = (entry: number): boolean => isWithin(folderOfEntry(keys, entry), folder);
  const isSplit = splitNamedIn(nameOf(folder)) !== undefined;
  if (!isSplit && !keys.index(spellingOf(matching)).shared) return matching;
  const needed = lines.some((line) => {
    const found = filesOfLine(keys, matching, line);
    return found.some(isInside) && (isSplit || !found.every(isInside));
  });
  return needed ? { ...matching, within: folder } : matching;
}

/** The one split, if any, in which every line that names a file has one. */
function splitWithEveryKey(
  keys: FileKeys,
  matching: Matching,
  lines: Uint32Array,
): Split | undefined {
  let common: (Split | undefined)[] | undefined;
  for (const line of lines) {
    const splits = splitsOf(keys, filesOfLine(keys, matching, line));
    if (splits.size) common = (common ?? [...splits]).filter((split) => splits.has(split));
  }
  return common?.length === 1 ? common[0] : undefined;
}

/** Throws if a key names files of several splits, and nothing says which is meant. */
export function withinOneSplit(keys: FileKeys, matching: Matching, lines: Uint32Array): Matching {
  if (matching.anchor || !keys.index(spellingOf(matching)).shared) return matching;
  const { file, column } = matching;
  const line = lines.find((each) => splitsOf(keys, filesOfLine(keys, matching, each)).size > 1);
  if (line === undefined) return matching;

  const splitColumn = file.names.findIndex(
    (name, i) => SPLIT_COLUMN.test(name) && splitNamedIn(file.text(i, line) ?? ""),
  );
  if (splitColumn >= 0) return { ...matching, splitColumn };
  const named = splitOfLabelFile(file);
  const split =
    named && keys.splits.includes(named) ? named : splitWithEveryKey(keys, matching, lines);
  if (split) return { ...matching, split };
  const found = filesOfLine(keys, matching, line);
  const other = found.find((entry) => splitsOf(keys, [found[0], entry]).size > 1)!;
  const [one, another] = [found[0], other].map((entry) => entryPath(keys.entries, entry));
  throw new BinaryFileError(
    `The key "${file.text(column, line)}" on line ${file.lineNumber(line)} of ${file.path} is ambiguous: it names both ${one} and ${another}. Put the folder into the key, add a split column, or read one split at a time.`,
  );
}
