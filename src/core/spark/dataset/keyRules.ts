// The joins that Spark could make between lines and files, plainest first. Each compares one text of either.
import { joinPath } from "../../base/locations";
import { cleanKey, type Matching } from "../../dataset/labels/matching";
import type { Scan } from "../../scan/scan";
import { entryPath } from "../../table/fileIndex";
import { call, type Expression } from "../trees";
import type { RowPaths } from "./facts";
import { folderScope, splitScope, type KeyedFile, type Scope, type Spell } from "./keyScopes";
import {
  CLEANING,
  composing,
  inSpark,
  keepingLevels,
  locally,
  LOWER,
  prepending,
  replacing,
  WITHOUT_EXTENSION,
  type Step,
} from "./keySteps";
import { textPattern } from "./paths";

const MOST_COMPARED_LEVELS = 4;

export interface KeyRule {
  ofFile: { spark(paths: RowPaths): Expression; local(entry: number): string };
  /** By label file. */
  ofLines: { spark: Expression; local(line: number): string | undefined }[];
}

/** Which part of a path is compared. */
interface Shape {
  ofFile: Step[];
  ofLines: Step[][];
  scope?: Scope;
}

function* keysIn({ file, column }: Matching): Generator<string> {
  for (let line = 0; line < file.lineCount; line++) yield file.text(column, line) ?? "";
}

/** Only the steps that change some key. */
function cleaningOf(matching: Matching): Step[] {
  const needed = new Set<Step>();
  for (let key of keysIn(matching)) {
    if (key === cleanKey(key)) continue;
    for (const step of CLEANING) {
      if (step.local(key) !== key) needed.add(step);
      key = step.local(key);
    }
  }
  return CLEANING.filter((step) => needed.has(step));
}

function hasFolders(matching: Matching): boolean {
  for (const key of keysIn(matching)) if (/[/\\]/.test(key)) return true;
  return false;
}

function toWholePath(matching: Matching, spell: Spell): Step[] {
  const { prefix, folder } = matching.anchor!;
  const start = prepending(joinPath(spell(folder), ""));
  if (prefix) return [replacing(`^${textPattern(prefix)}`, ""), start];
  const [first = ""] = keysIn(matching);
  return [cleanKey(first).startsWith("/") ? prepending("file:") : start];
}

function* shapesOf({ walk }: Scan, files: KeyedFile[], spell: Spell): Generator<Shape> {
  const matchings = files.map(({ matching }) => matching);
  if (matchings.every(({ anchor }) => anchor))
    yield { ofFile: [], ofLines: matchings.map((matching) => toWholePath(matching, spell)) };

  const byFolder = folderScope(walk, files, spell);
  const bySplit = splitScope(walk, files);
  let scopes = [undefined, byFolder, bySplit];
  if (matchings.some(({ within }) => within)) scopes = [byFolder, undefined, bySplit];
  if (matchings.some(({ split, splitColumn }) => split || splitColumn !== undefined))
    scopes = [bySplit, byFolder, undefined];
  const withFolders = matchings.map(hasFolders);
  const mostLevels = withFolders.includes(true) ? MOST_COMPARED_LEVELS : 1;
  for (let levels = 1; levels <= mostLevels; levels++) {
    const ofFile = [keepingLevels(levels)];
    const ofLines = withFolders.map((has) => (has ? ofFile : []));
    for (const scope of scopes) yield { ofFile, ofLines, scope };
  }
}

function* foldingsOf({ index }: Scan, files: KeyedFile[]): Generator<Step[]> {
  function* allTexts(): Generator<string> {
    for (const { matching } of files) yield* keysIn(matching);
    for (const entry of index.rows) yield entryPath(index.entries, entry);
  }
  yield [];
  yield [LOWER];
  const accents = composing(allTexts());
  if (!accents.length) return;
  yield accents;
  yield [...accents, LOWER];
}

function ruleOf({ index }: Scan, files: KeyedFile[], shape: Shape, spell: Spell): KeyRule {
  const { entries } = index;
  const { scope } = shape;
  const scoped = (start: Expression | undefined, key: Expression): Expression =>
    start ? call("concat", start, key) : key;
  return {
    ofFile: {
      spark: (paths) => scoped(scope?.spark(paths), inSpark(paths.path, shape.ofFile)),
      local: (entry) =>
        (scope?.local(entries.folderOf[entry]) ?? "") +
        locally(spell(entryPath(entries, entry)), shape.ofFile),
    },
    ofLines: files.map(({ matching: { file, column }, text }, i) => ({
      spark: scoped(scope?.ofLines[i].spark, inSpark(text(column), shape.ofLines[i])),
      local(line) {
        const key = file.text(column, line);
        if (key === null) return undefined;
        return (scope?.ofLines[i].local(line) ?? "") + locally(key, shape.ofLines[i]);
      },
    })),
  };
}

export function* keyRules(scan: Scan, files: KeyedFile[], spell: Spell): Generator<KeyRule> {
  const cleanings = files.map(({ matching }) => cleaningOf(matching));
  const stem = files.every(({ matching }) => matching.extension) ? [] : [WITHOUT_EXTENSION];
  for (const folding of foldingsOf(scan, files)) {
    for (const shape of shapesOf(scan, files, spell)) {
      const ofFile = [...shape.ofFile, ...stem, ...folding];
      const ofLines = files.map(({ matching }, i) => [
        ...cleanings[i],
        ...shape.ofLines[i],
        ...(matching.extension ? stem : []),
        ...folding,
      ]);
      yield ruleOf(scan, files, { ...shape, ofFile, ofLines }, spell);
    }
  }
}
