// Which column of a label file names the files, and by which rule.
import { BinaryFileError } from "../../base/errors";
import { nameOf, parentOf } from "../../base/locations";
import { splitNamedIn } from "../../base/splits";
import type { LabelFile } from "../../formats/labels/labelFile";
import { allRows } from "../../table/table";
import { fold, type FileKeys } from "./fileKeys";
import { cleanKey, filesOfLine, spellingOf, type Anchor, type Matching } from "./matching";
import { splitOfLabelFile, withinOwnFolder } from "./scope";

/** Rules are compared on this many lines, spread over the file. */
const SAMPLE_LINES = 2000;
const ANCHOR_LINES = 100;

/** What such a column is usually called. The first are the surest. */
const KEY_NAMES = [
  /^(file|image|img|audio|video)?[ _.-]?(file)?[ _.-]?(name|path|file)$|^fname$/i,
  /^(image|img|audio|video|photo|picture|clip)([ _.-]?id)?$/i,
  /(^|[ _.-])(id|key)$/i,
];

export interface KeyChoice {
  matching: Matching;
  /** The lines that were tried, and how many of them name a file. */
  tried: Uint32Array;
  matchedLines: number;
  matchedFiles: number;
}

/** Higher for a surer name; 0 for any other. */
export function keyNameRank(name: string): number {
  const place = KEY_NAMES.findIndex((pattern) => pattern.test(name));
  return place < 0 ? 0 : KEY_NAMES.length - place;
}

function spread(lines: Uint32Array, most: number): Uint32Array {
  if (lines.length <= most) return lines;
  return allRows(most).map((i) => lines[Math.floor((i * lines.length) / most)]);
}

/** What is left of a key and a path without the levels that they end in alike, if one of those is a folder. */
function anchorBetween(key: string, path: string): Anchor | undefined {
  const keyLevels = key.split("/");
  const pathLevels = path.split("/");
  let common = 0;
  while (
    keyLevels.length &&
    pathLevels.length > 1 &&
    fold(keyLevels.at(-1)!) === fold(pathLevels.at(-1)!)
  ) {
    keyLevels.pop();
    pathLevels.pop();
    common++;
  }
  if (common < 2) return undefined;
  const [theirs, ours] = [keyLevels, pathLevels].map((levels) => splitNamedIn(levels.at(-1) ?? ""));
  if (theirs && ours && theirs !== ours) return undefined;
  return {
    prefix: keyLevels.map((level) => `${level}/`).join(""),
    folder: pathLevels.join("/") || "/",
  };
}

/** For paths from another folder or another machine: the place where most of them fit, if one stands out. */
function findAnchor(
  keys: FileKeys,
  { file, column, extension }: Matching,
  lines: Uint32Array,
): Anchor | undefined {
  const votes = new Map<string, { anchor: Anchor; count: number }>();
  const split = splitOfLabelFile(file);
  for (const line of spread(lines, ANCHOR_LINES)) {
    const key = cleanKey(file.text(column, line) ?? "");
    if (!key.includes("/")) continue;
    for (const entry of keys.index({ path: false, extension }).find(nameOf(key))) {
      const anchor = anchorBetween(key, keys.spell(entry, { path: true, extension }));
      if (!anchor) continue;
      const id = JSON.stringify(anchor);
      const inOwnSplit = split && keys.splits[keys.entries.folderOf[entry]] === split;
      votes.set(id, { anchor, count: (votes.get(id)?.count ?? 0) + (inOwnSplit ? 2 : 1) });
    }
  }
  const [best, second] = [...votes.values()].sort((a, b) => b.count - a.count);
  return best?.count === second?.count ? undefined : best.anchor;
}

/** In the order of preference. Each is made only when the ones before left lines unmatched. */
function* rulesFor(
  keys: FileKeys,
  file: LabelFile,
  column: number,
  lines: Uint32Array,
): Generator<Matching> {
  const own: Anchor = { prefix: "", folder: parentOf(file.path)! };
  for (const extension of [true, false]) {
    const byName: Matching = { file, column, extension };
    // A key that names no file names no path either, and an index of a million paths takes a while.
    const names = keys.index(spellingOf(byName));
    const namesAFile = (line: number): boolean =>
      names.find(nameOf(cleanKey(file.text(column, line) ?? ""))).length > 0;
    if (!lines.some(namesAFile)) continue;
    const hasFolders = lines.some((line) => /[/\\]/.test(file.text(column, line) ?? ""));
    const besideFiles = keys.files.some(
      (entry) => keys.entries.folders[keys.entries.folderOf[entry]].path === own.folder,
    );
    if (hasFolders || (extension && besideFiles)) yield { ...byName, anchor: own };
    const anchor = hasFolders ? findAnchor(keys, byName, lines) : undefined;
    if (anchor) yield { ...byName, anchor };
    yield withinOwnFolder(keys, byName, lines);
  }
}

function tryRule(keys: FileKeys, matching: Matching, tried: Uint32Array): KeyChoice {
  const files = new Set<number>();
  let matchedLines = 0;
  for (const line of tried) {
    const [first] = filesOfLine(keys, matching, line);
    if (first === undefined) continue;
    matchedLines++;
    files.add(first);
  }
  return { matching, tried, matchedLines, matchedFiles: files.size };
}

function bestRule(
  keys: FileKeys,
  file: LabelFile,
  column: number,
  lines: Uint32Array,
): KeyChoice | undefined {
  let best: KeyChoice | undefined;
  for (const matching of rulesFor(keys, file, column, lines)) {
    const choice = tryRule(keys, matching, lines);
    if (choice.matchedLines > (best?.matchedLines ?? 0)) best = choice;
    if (choice.matchedLines === lines.length) break;
  }
  return best;
}

/** Compared place by place; higher is better. Counting files, not lines, keeps a class number from passing for `0.jpg`. */
function merits({ matching: { file, column, extension }, matchedFiles }: KeyChoice): number[] {
  const rank = keyNameRank(file.names[column]);
  return [Number(column !== file.indexColumn), Number(extension), matchedFiles, rank];
}

function compareMerits(a: KeyChoice, b: KeyChoice): number {
  const others = merits(b);
  return (
    merits(a)
      .map((merit, i) => others[i] - merit)
      .find(Boolean) ?? 0
  );
}

function nameSameFiles(keys: FileKeys, a: KeyChoice, b: KeyChoice): boolean {
  const named = ({ matching }: KeyChoice, line: number): number | undefined =>
    filesOfLine(keys, matching, line)[0];
  return a.tried.every((line) => named(a, line) === named(b, line));
}

/** The best of these columns; undefined if none names a file. Throws if two are equally good and disagree. */
export function chooseKey(
  keys: FileKeys,
  file: LabelFile,
  columns: number[],
): KeyChoice | undefined {
  const all = allRows(file.lineCount);
  const tryAll = (lines: Uint32Array): KeyChoice[] =>
    columns.flatMap((column) => bestRule(keys, file, column, lines) ?? []);
  let choices = tryAll(spread(all, SAMPLE_LINES));
  // A few files of a large dataset can slip through the sample.
  const fewFiles = keys.files.length * 50 < all.length;
  if (all.length > SAMPLE_LINES && fewFiles) choices = tryAll(all);
  const most = Math.max(...choices.map(({ matchedFiles }) => matchedFiles));
  const [best, second] = choices
    .filter(({ matchedFiles }) => matchedFiles * 2 >= most)
    .sort(compareMerits);
  if (!second || compareMerits(best, second) || nameSameFiles(keys, best, second)) return best;
  const [one, other] = [best, second].map(({ matching }) => file.names[matching.column]);
  throw new BinaryFileError(
    `Both "${one}" and "${other}" of ${file.path} name files. Say which is the key, with --labels-key.`,
  );
}
