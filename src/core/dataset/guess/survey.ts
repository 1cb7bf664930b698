// Sorts a walk's files by their names, into plain data and those that may only describe it.
import { extensionOf } from "../../base/locations";
import { Verdict } from "../../scan/reasons";
import { levelsByFolder } from "../../scan/roots";
import { isSeenFile, type Scan } from "../../scan/scan";
import type { Walk } from "../../scan/walkRecord";
import { entryName, namesHolding, type Entries } from "../../table/fileIndex";
import { keepMarked } from "../../table/table";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Settings, scripts and checksums. */
export const CONFIGURATION = new Set(
  words(
    "yaml yml toml ini cfg conf names data cache log py ipynb sh bat url lnk db md5 sha1 sha256 cff bib",
  ),
);
/** Annotations come in these forms, but so does data. */
const WRITTEN = words(
  "txt md rst html htm csv tsv json jsonl ndjson xml parquet cls caption lab srt vtt",
);
export const DESCRIBING = new Set([...CONFIGURATION, ...WRITTEN]);

const PAPER_STEMS =
  "read_?me|licen[cs]e|copying|copyright|citation|changelog|notice|authors|credits|md5sums?|sha\\d*sums?|checksums?";
const PAPER_NAME = new RegExp(
  `^(${PAPER_STEMS})(([._-][a-z-]+)*\\.(md|txt|rst|html?|cff|bib)|\\.(pdf|rtf|docx?)|[_-][a-z]+|)$`,
  "i",
);
const CLUTTER = /^(thumbs\.db|ehthumbs\.db|desktop\.ini|icon\r)$/i;

/** One search of each folder's text finds every name that needs a closer look. */
const SUSPECT = new RegExp(
  `\\.(?:${[...DESCRIBING].join("|")})(?=/|$)|${PAPER_STEMS}|icon\r`,
  "gi",
);

/** A file that may be no data. */
export interface Suspect {
  entry: number;
  folder: number;
  name: string;
  extension: string;
  /** It gives a row when every folder is read. */
  isRow: boolean;
  /** Its name alone says that it is a README, a licence or a file manager's leftover. */
  isPaperByName: boolean;
}

export interface Survey {
  walk: Walk;
  levels: string[][];
  /** The rows that are data for certain: pictures, recordings, PDFs and whatever is unknown. */
  plain: Uint32Array;
  /** With those that are filtered out or hidden, which may still be label files. */
  suspects: Suspect[];
}

export function isClutter(name: string): boolean {
  return CLUTTER.test(name);
}

export function isPaperName(name: string): boolean {
  return PAPER_NAME.test(name) || isClutter(name);
}

/** `all` reads every folder. */
export function surveyFiles(all: Scan): Survey {
  const { walk, verdicts } = all;
  const { entries } = walk;
  const flagged = namesHolding(entries, SUSPECT);
  const suspects: Suspect[] = [];
  for (const entry of keepMarked(walk.order, flagged, 1)) {
    const name = entryName(entries, entry);
    const extension = extensionOf(name);
    const isPaperByName = isPaperName(name);
    // Roboflow starts the names of its label files with an underscore.
    const isFile =
      isSeenFile(verdicts[entry]) ||
      (verdicts[entry] === Verdict.Hidden && name[0] === "_" && !walk.hiddenFolders.has(entry));
    flagged[entry] = Number(isPaperByName || DESCRIBING.has(extension));
    if (!isFile || !flagged[entry]) continue;
    const isRow = verdicts[entry] === Verdict.Row;
    suspects.push({
      entry,
      folder: entries.folderOf[entry],
      name,
      extension,
      isRow,
      isPaperByName,
    });
  }
  const plain = keepMarked(all.index.rows, flagged, 0);
  return { walk, levels: levelsByFolder(walk), plain, suspects };
}

export function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

/** How many of these entries each folder holds. */
export function countByFolder({ folders, folderOf }: Entries, files: Uint32Array): Uint32Array {
  const counts = new Uint32Array(folders.length);
  for (let i = 0; i < files.length; i++) counts[folderOf[files[i]]]++;
  return counts;
}
