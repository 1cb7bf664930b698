// Finds the label files whose key names the data files.
import { BinaryFileError } from "../../base/errors";
import { nameOf } from "../../base/locations";
import { wordsOf } from "../../base/splits";
import { plural } from "../../base/words";
import { isLabelFileName } from "../../formats/labels/read";
import type { Walk } from "../../scan/walkRecord";
import { entryPath } from "../../table/fileIndex";
import { createFileKeys, type FileKeys } from "../labels/fileKeys";
import { groupIntoTables, valueNames } from "../labels/join";
import { keyNameRank, type KeyChoice } from "../labels/keyChoice";
import { forgetLabelFiles, readKeyed, settleScope, type LabelSettings } from "../labels/keyedFile";
import { filesOfLine, type Matching } from "../labels/matching";
import { isStructureName } from "./folderNames";
import type { Suspect } from "./survey";

const USUAL_NAME =
  /label|metadata|annotation|classes|caption|truth|^(train|training|val|valid|validation|dev|test|testing)([._-]set)?\./i;
const SPARE_COPY = /(^|[ ._(-])(old|bak|backup|copy|orig|original|raw|tmp|v\d+|\d\))([ ._-]|$)/i;
const PEEKED_LINES = 300;
/** A larger file is read whole only if its first lines name files. */
const MOST_BYTES_TO_SEARCH = 32_000_000;
const MOST_CANDIDATES = 2000;

export interface FoundLabels {
  paths: string[];
  /** The columns that they give. */
  names: string[];
  /** Whether every data file has a line. */
  complete: boolean;
  /** Why a file that looked like labels was not used. */
  doubts: string[];
}

interface Candidate {
  matching: Matching;
  /** The entries that it names. */
  named: Uint32Array;
  rank: number;
}

/** Any column of small numbers names some of `0.jpg` to `99.jpg`, so those need a key's name too. A plain list starts with whole names. */
function isConvincing(
  { matching, tried, matchedLines, matchedFiles }: KeyChoice,
  fileCount: number,
): boolean {
  const { file, column, extension } = matching;
  if (!isLabelFileName(nameOf(file.path)) && !(extension && column === 0)) return false;
  // A log has such lines too: `a.jpg could not be read`.
  const isProse = file.dialect.format === "csv" && file.dialect.endsInText;
  if (isProse && !USUAL_NAME.test(nameOf(file.path))) return false;
  const numeric =
    !extension && tried.every((line) => /^\d{0,6}$/.test(file.text(column, line) ?? ""));
  const isFirstAndUnique =
    column === 0 && column !== file.indexColumn && matchedFiles === tried.length;
  if (numeric && !keyNameRank(file.names[column]) && !isFirstAndUnique) return false;
  return (
    matchedLines * 2 >= tried.length ||
    matchedFiles * 2 >= fileCount ||
    (!numeric && matchedFiles >= 10)
  );
}

async function examine(
  keys: FileKeys,
  entry: number,
  settings: LabelSettings,
): Promise<Candidate | undefined> {
  const path = entryPath(keys.entries, entry);
  if (keys.entries.sizes[entry] > MOST_BYTES_TO_SEARCH) {
    const peeked = await readKeyed(keys, path, { ...settings, mostLines: PEEKED_LINES });
    if (!peeked.choice) return undefined;
  }
  const { choice } = await readKeyed(keys, path, settings);
  if (!choice || !valueNames(choice.matching).length || !isConvincing(choice, keys.files.length))
    return undefined;
  const matching = settleScope(keys, choice);
  const named: number[] = [];
  for (let line = 0; line < matching.file.lineCount; line++) {
    const found = filesOfLine(keys, matching, line);
    // The same name in two class folders: one of the two would get a wrong label.
    if (found.length > 1 && sharesName(keys, found))
      throw new BinaryFileError(
        `The key "${matching.file.text(matching.column, line)}" of ${path} names files in several folders.`,
      );
    named.push(...found);
  }
  const name = nameOf(path);
  const distinct = Uint32Array.from(named)
    .sort()
    .filter((each, i, all) => each !== all[i - 1]);
  return {
    matching,
    named: distinct,
    rank: Number(USUAL_NAME.test(name)) - 2 * Number(SPARE_COPY.test(name)),
  };
}

/** Files of one name in folders such as `images` and `masks` are one sample. In other folders they are not. */
function sharesName({ entries }: FileKeys, found: number[]): boolean {
  const folders = new Set(found.map((entry) => entries.folders[entries.folderOf[entry]].path));
  return (
    folders.size > 1 &&
    ![...folders].every((folder) => wordsOf(nameOf(folder)).some(isStructureName))
  );
}

/** Without a header, `_c1` may be a class in one file and a box's corner in another. */
function haveUnlikeColumns(table: Matching[]): boolean {
  const unnamed = table
    .map(valueNames)
    .filter((names) => names.every((name) => /^_c\d+$/.test(name)));
  return new Set(unnamed.map((names) => names.length)).size > 1;
}

/** Of files that give one column to the same file, the one with the more usual name, or else with more files. Equals are both left. */
function withoutRivals(candidates: Candidate[], entryCount: number, doubts: string[]): Candidate[] {
  const lead = (a: Candidate, b: Candidate): number =>
    a.rank - b.rank || a.named.length - b.named.length;
  const beaten = new Set<Candidate>();
  for (const table of groupIntoTables(candidates.map(({ matching }) => matching))) {
    const members = candidates
      .filter(({ matching }) => table.includes(matching))
      .sort((a, b) => lead(b, a));
    if (haveUnlikeColumns(table)) {
      for (const member of members) beaten.add(member);
      doubts.push(
        `${table[0].file.path} and ${plural(table.length - 1, "other file")} have no header and differ in their columns, so none was used.`,
      );
      continue;
    }
    const claimedBy = new Int32Array(entryCount).fill(-1);
    for (const [i, candidate] of members.entries()) {
      const contested = candidate.named.filter((entry) => claimedBy[entry] >= 0);
      if (!contested.length) {
        for (const entry of candidate.named) claimedBy[entry] = i;
        continue;
      }
      const rival = members[claimedBy[contested[0]]];
      const [winner, loser] = [rival, candidate].map(({ matching }) => matching.file.path);
      const tied = lead(rival, candidate) === 0;
      beaten.add(candidate);
      if (tied) beaten.add(rival);
      doubts.push(
        `${winner} and ${loser} label some of the same files, so ${tied ? "neither" : "only the first"} was used.`,
      );
    }
  }
  return candidates.filter((candidate) => !beaten.has(candidate));
}

export async function guessLabelFiles(
  walk: Walk,
  data: Uint32Array,
  suspects: Suspect[],
  settings: LabelSettings,
): Promise<FoundLabels> {
  const keys = createFileKeys(walk, data);
  const candidates: Candidate[] = [];
  const doubts: string[] = [];
  for (const { entry, name } of suspects.length > MOST_CANDIDATES ? [] : suspects) {
    try {
      const candidate = await examine(keys, entry, settings);
      if (candidate) candidates.push(candidate);
    } catch (error) {
      if (!(error instanceof BinaryFileError)) throw error;
      if (isLabelFileName(name) && (USUAL_NAME.test(name) || suspects.length <= 3))
        doubts.push(`${error.reason} It was not used for labels.`);
    }
  }
  const chosen = withoutRivals(candidates, walk.entries.count, doubts);
  const paths = chosen.map(({ matching }) => matching.file.path);
  forgetLabelFiles(walk.entries, paths);
  const labelled = new Uint8Array(walk.entries.count);
  for (const { named } of chosen) for (const entry of named) labelled[entry] = 1;
  return {
    paths,
    names: chosen.flatMap(({ matching }) => valueNames(matching)),
    complete: data.every((entry) => labelled[entry]),
    doubts,
  };
}
