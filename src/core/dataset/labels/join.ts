// Joins label files to the files that they name. A join never adds or removes a row.
import { BinaryFileError } from "../../base/errors";
import { formatCount } from "../../base/words";
import { stackColumn } from "../../formats/labels/columns";
import { entryPath } from "../../table/fileIndex";
import { codedVector, type AddedColumn, type Vector } from "../../table/table";
import { field, sameName, type Value } from "../../table/types";
import type { FileKeys } from "./fileKeys";
import { filesOfLine, type Matching } from "./matching";

/** More than this, and the key is no key. */
const MOST_FILES_OF_A_KEY = 100;

/** Label files that share a column, joined as one table. Its lines are theirs, one file after another. */
export interface LabelJoin {
  matchings: Matching[];
  /** As the files name them, without the keys. */
  names: string[];
  /** One for each of `names`. */
  columns: AddedColumn[];
  /** Some file has several different lines, so every column is a list. */
  lists: boolean;
  /** The table's lines for an entry, each different from the others. */
  linesOf(entry: number): number[];
  /** By label file: its lines that name no file. */
  strayLines: number[][];
  notes: string[];
}

export function valueNames({ file, column }: Matching): string[] {
  return file.names.filter((_, i) => i !== column && i !== file.indexColumn);
}

/** Files with a column in common are one table. Those with none in common stand side by side. */
export function groupIntoTables(matchings: Matching[]): Matching[][] {
  const tables: { members: Matching[]; names: Set<string> }[] = [];
  for (const matching of matchings) {
    const names = valueNames(matching).map((name) => name.toLowerCase());
    let table = tables.find((each) => names.some((name) => each.names.has(name)));
    if (!table) {
      table = { members: [], names: new Set() };
      tables.push(table);
    }
    table.members.push(matching);
    for (const name of names) table.names.add(name);
  }
  return tables.map(({ members }) => members);
}

interface Assignment {
  /** By entry: its first line, or -1. */
  first: Int32Array;
  /** The lines after a file's first, each as two numbers: the entry, then the line. */
  further: number[];
  strayLines: number[][];
  notes: string[];
}

function describeKey(
  keys: FileKeys,
  { file, column }: Matching,
  line: number,
  found: number[],
): string {
  const [one, other] = found.slice(0, 2).map((entry) => entryPath(keys.entries, entry));
  return `"${file.text(column, line)}" on line ${file.lineNumber(line)} of ${file.path} names ${formatCount(found.length)} files, such as ${one} and ${other}`;
}

function assignLines(keys: FileKeys, matchings: Matching[]): Assignment {
  const first = new Int32Array(keys.entries.count).fill(-1);
  const assignment: Assignment = { first, further: [], strayLines: [], notes: [] };
  let offset = 0;
  for (const matching of matchings) {
    const stray: number[] = [];
    for (let line = 0; line < matching.file.lineCount; line++) {
      const found = filesOfLine(keys, matching, line);
      if (!found.length) stray.push(line);
      if (found.length > MOST_FILES_OF_A_KEY)
        throw new BinaryFileError(
          `The key ${describeKey(keys, matching, line, found)}. The limit is ${MOST_FILES_OF_A_KEY}; put the folder into the key.`,
        );
      if (found.length > 1 && !assignment.notes.length)
        assignment.notes.push(
          `The key ${describeKey(keys, matching, line, found)}. Each of them gets that line.`,
        );
      for (const entry of found) {
        if (first[entry] < 0) first[entry] = offset + line;
        else assignment.further.push(entry, offset + line);
      }
    }
    assignment.strayLines.push(stray);
    offset += matching.file.lineCount;
  }
  return assignment;
}

/** The entries with several different lines, and those lines in order. */
function severalLines({ first, further }: Assignment, vectors: Vector[]): Map<number, number[]> {
  const several = new Map<number, number[]>();
  for (let i = 0; i < further.length; i += 2) {
    const entry = further[i];
    if (!several.has(entry)) several.set(entry, [first[entry]]);
    several.get(entry)!.push(further[i + 1]);
  }
  const exactly = (_: string, value: unknown): unknown =>
    typeof value === "bigint" ? `${value}` : value;
  for (const [entry, lines] of several) {
    const seen = new Set<string>();
    const different = lines.filter((line) => {
      const values = JSON.stringify(
        vectors.map(({ at }) => at(line)),
        exactly,
      );
      const isNew = !seen.has(values);
      seen.add(values);
      return isNew;
    });
    if (different.length > 1) several.set(entry, different);
    else several.delete(entry);
  }
  return several;
}

function byFirstLine({ at, coded }: Vector, first: Int32Array): Vector {
  if (!coded) return { at: (entry) => (first[entry] < 0 ? null : at(first[entry])) };
  const none = coded.values.length;
  return codedVector(
    (entry) => (first[entry] < 0 ? none : coded.codeAt(first[entry])),
    [...coded.values, null],
  );
}

export function joinLabels(keys: FileKeys, matchings: Matching[]): LabelJoin {
  const files = matchings.map(({ file }) => file);
  const mentioned = [...new Set(matchings.flatMap(valueNames))];
  const names = mentioned.filter(
    (name, i) => mentioned.findIndex((other) => sameName(other, name)) === i,
  );
  const stacked = names.map((name) => stackColumn(files, name));
  const assignment = assignLines(keys, matchings);
  const { first, strayLines, notes } = assignment;
  const several = severalLines(
    assignment,
    stacked.map(({ vector }) => vector),
  );
  const lists = several.size > 0;
  const linesOf = (entry: number): number[] =>
    several.get(entry) ?? (first[entry] < 0 ? [] : [first[entry]]);

  const columns = stacked.map(({ type, vector }, i): AddedColumn => {
    if (!lists) return { field: field(names[i], type), byEntry: byFirstLine(vector, first) };
    const at = (entry: number): Value =>
      first[entry] < 0 ? null : linesOf(entry).map((line) => vector.at(line));
    return { field: field(names[i], { kind: "array", element: type }), byEntry: { at } };
  });
  if (lists) {
    const [example] = several.keys();
    notes.push(
      `${entryPath(keys.entries, example)} has several different lines of labels, so these columns are lists: ${names.join(", ")}.`,
    );
  }
  return { matchings, names, columns, lists, linesOf, strayLines, notes };
}
