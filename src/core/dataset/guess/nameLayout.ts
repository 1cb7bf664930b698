// Classes in the files' own names, as in `cat.0.jpg` and `dog.1.jpg`.
import { stemOf } from "../../base/locations";
import { splitNamedIn } from "../../base/splits";
import { entryName, type Entries } from "../../table/fileIndex";
import { isStructureName } from "./folderNames";

const CLASS_AND_NUMBER = /^([a-z]{2,})([._-])\d+$/i;
/** What cameras, scanners and scripts call their files. */
const GENERIC =
  /^(img|image|dsc[a-z]?|pic|pxl|vid|mov|mvi|gopr|dji|screenshot|page|doc|rec|track|untitled|tile|patch|slice|part|item|id|ilsvrc)$/i;
const LEAST_FILES_OF_A_CLASS = 5;
const MOST_CLASSES = 200;

/** Only where the folder is plainly a dataset: it has splits, or a dot parts the class from the number. */
export function guessNameLayout(
  entries: Entries,
  data: Uint32Array,
  hasSplits: boolean,
): string | undefined {
  const counts = new Map<string, number>();
  let separator: string | undefined;
  for (const entry of data) {
    const stem = stemOf(entryName(entries, entry));
    // A test set is often just numbered, and the pattern leaves it null.
    if (hasSplits && /^\d+$/.test(stem)) continue;
    const match = CLASS_AND_NUMBER.exec(stem);
    separator ??= match?.[2];
    if (!match || match[2] !== separator || (separator !== "." && !hasSplits)) return undefined;
    counts.set(match[1], (counts.get(match[1]) ?? 0) + 1);
    if (counts.size > MOST_CLASSES) return undefined;
  }
  const isClass = ([name, count]: [string, number]): boolean =>
    count >= LEAST_FILES_OF_A_CLASS &&
    !GENERIC.test(name) &&
    !isStructureName(name) &&
    !splitNamedIn(name);
  return counts.size > 1 && [...counts].every(isClass) ? `{label}${separator}*` : undefined;
}
