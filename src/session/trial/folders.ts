// What the patterns make of a folder's real paths.
import { stemOf } from "../../core/base/locations";
import { countByFolder, groupBy } from "../../core/dataset/guess/survey";
import {
  columnsIn,
  compileFolderPatterns,
  compilePieces,
  type FolderPattern,
  type Piece,
} from "../../core/dataset/patterns";
import { levelsByFolder } from "../../core/scan/roots";
import type { Scan } from "../../core/scan/scan";
import { entryName } from "../../core/table/fileIndex";
import type { Example, Trial, Values } from "../../protocol/trial";

const SHOWN_VALUES = 4;
const EXAMPLES_PER_DEPTH = 5;
const SAMPLED_NAMES = 2000;

/** A folder that holds rows. Its example is the first of them. */
export interface FilledFolder extends Example {
  files: number;
}

export function filledFolders({ walk, index }: Scan): FilledFolder[] {
  const { entries } = walk;
  const levels = levelsByFolder(walk);
  const counts = countByFolder(entries, index.rows);
  const folders = new Map<number, FilledFolder>();
  for (const entry of index.rows) {
    const id = entries.folderOf[entry];
    if (!folders.has(id))
      folders.set(id, { levels: levels[id], name: entryName(entries, entry), files: counts[id] });
  }
  return [...folders.values()];
}

function valuesOf(all: (string | undefined)[]): Values {
  const distinct = [...new Set(all)].filter((value) => value !== undefined);
  return { first: distinct.slice(0, SHOWN_VALUES), count: distinct.length };
}

/** The depths take turns, and the one that holds most files begins. */
function examplesOf(folders: FilledFolder[]): Example[] {
  const countFiles = (group: FilledFolder[]): number =>
    group.reduce((sum, { files }) => sum + files, 0);
  const byDepth = [...groupBy(folders, ({ levels }) => levels.length).values()];
  byDepth.sort((a, b) => countFiles(b) - countFiles(a));
  const turns = Array.from({ length: EXAMPLES_PER_DEPTH }, (_, turn) =>
    byDepth.flatMap((group) => group[turn] ?? []),
  );
  return turns.flat().map(({ levels, name }) => ({ levels, name }));
}

/** The editor's levels are those of the last pattern, so the folders of the exceptions are set aside. */
export function tryLayout(
  all: FilledFolder[],
  layout: FolderPattern[],
): Pick<Trial, "examples" | "levels"> {
  const usual = layout.at(-1) ?? [];
  const matchException = compileFolderPatterns(layout.slice(0, -1));
  const matchUsual = compileFolderPatterns([usual]);
  const regular = all.filter(({ levels }) => !matchException(levels));
  const folders = regular.length ? regular : all;
  const captures = regular.map(({ levels }) => matchUsual(levels));
  const deepest = folders.reduce((most, { levels }) => Math.max(most, levels.length), 0);
  const levels = Array.from({ length: deepest }, (_, depth) => {
    const [column] = columnsIn(usual[depth] ?? []);
    if (column === undefined) return valuesOf(folders.map((folder) => folder.levels[depth]));
    return valuesOf(captures.map((each) => each?.get(column)));
  });
  return { examples: examplesOf(folders), levels };
}

export function tryNameLayout({ index }: Scan, pieces: Piece[]): Trial["nameColumns"] {
  const match = compilePieces(pieces);
  const step = Math.ceil(index.rows.length / SAMPLED_NAMES);
  const sample = index.rows.filter((_, row) => row % step === 0);
  const captures = Array.from(sample, (entry) => match(stemOf(entryName(index.entries, entry))));
  return columnsIn(pieces).map((name) => ({
    name,
    ...valuesOf(captures.map((each) => each?.get(name))),
  }));
}
