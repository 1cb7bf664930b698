// Where names repeat, a key starts with the folder or the split that its label file speaks of.
import { commonAncestor, joinPath } from "../../base/locations";
import { splitNamedIn, type Split } from "../../base/splits";
import { splitOfLevels } from "../../dataset/labels/fileKeys";
import type { Matching } from "../../dataset/labels/matching";
import { levelsByFolder } from "../../scan/roots";
import type { Walk } from "../../scan/walkRecord";
import { allRows } from "../../table/table";
import { call, isIn, literal, rlike, when, type Expression } from "../trees";
import type { RowPaths } from "./facts";
import { anyOf, textPattern } from "./paths";

/** A label file, with what Spark needs to join it. */
export interface KeyedFile {
  matching: Matching;
  /** The folders of the rows that it names, by their place in the walk. */
  folders: Set<number>;
  /** The key or the split, as `LabelFile.text` gives it. */
  text(place: number): Expression;
}

/** From a location to Spark's `path`. */
export type Spell = (location: string) => string;

interface LineScope {
  spark: Expression;
  local(line: number): string;
}

export interface Scope {
  spark(paths: RowPaths): Expression;
  local(folder: number): string;
  /** By label file. */
  ofLines: LineScope[];
}

function constant(text: string): LineScope {
  return { spark: literal(text), local: () => text };
}

export function folderScope({ entries }: Walk, files: KeyedFile[], spell: Spell): Scope {
  const startOf = (folder: string): string => joinPath(spell(folder), "");
  const starts = files.map(({ matching, folders }) => {
    const named = commonAncestor([...folders].map((id) => entries.folders[id].path));
    return startOf(matching.within ?? (named || matching.file.path));
  });
  const deepestFirst = [...new Set(starts)].sort((a, b) => b.length - a.length);
  const byFolder = entries.folders.map(
    ({ path }) => deepestFirst.find((start) => startOf(path).startsWith(start)) ?? "",
  );
  const pattern = `^(${deepestFirst.map(textPattern).join("|")})`;
  return {
    spark: ({ path }) => call("regexp_extract", path, pattern, 1),
    local: (folder) => byFolder[folder],
    ofLines: starts.map(constant),
  };
}

function bySplit(names: Iterable<string>): [Split, string[]][] {
  const groups = new Map<Split, string[]>();
  for (const name of new Set(names)) {
    const split = splitNamedIn(name);
    if (split) groups.set(split, [...(groups.get(split) ?? []), name]);
  }
  return [...groups];
}

/** The split of the first group that passes the test, and a slash. */
function firstSplit(
  groups: [Split, string[]][],
  test: (names: string[]) => Expression,
): Expression {
  const cases = groups.map(([split, names]) => ({
    condition: test(names),
    value: literal(`${split}/`),
  }));
  return when(cases, literal("/"));
}

function splitOfLines({ matching, folders, text }: KeyedFile, levels: string[][]): LineScope {
  const { file, split, splitColumn } = matching;
  const [folder] = folders;
  if (splitColumn === undefined)
    return constant(`${split ?? splitOfLevels(levels[folder] ?? []) ?? ""}/`);
  const wordAt = (line: number): string => file.text(splitColumn, line) ?? "";
  const groups = bySplit(Array.from(allRows(file.lineCount), wordAt));
  return {
    spark: firstSplit(groups, (words) => isIn(text(splitColumn), words)),
    local: (line) => `${groups.find(([, words]) => words.includes(wordAt(line)))?.[0] ?? ""}/`,
  };
}

export function splitScope(walk: Walk, files: KeyedFile[]): Scope {
  const levels = levelsByFolder(walk);
  const groups = bySplit(levels.flat());
  const byFolder = levels.map((each) => {
    const splits = each.map(splitNamedIn);
    return `${groups.find(([split]) => splits.includes(split))?.[0] ?? ""}/`;
  });
  return {
    spark: ({ below }) =>
      firstSplit(groups, (names) => rlike(below, `(?:^|/)${anyOf(names.map(textPattern))}/`)),
    local: (folder) => byFolder[folder],
    ofLines: files.map((file) => splitOfLines(file, levels)),
  };
}
