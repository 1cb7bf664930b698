// Tries a rule on every row, to see whether Spark's join would give it the lines that ours did.
import type { LabelJoin } from "../../dataset/labels/join";
import { stackColumn } from "../../formats/labels/columns";
import type { KeyRule } from "./keyRules";

export interface Trial {
  /** An entry that would get other lines. */
  misfit?: number;
  /** Some row has the same line twice. */
  repeats: boolean;
}

/** From a line of the whole table to its label file and its line there. */
export function lineFinder({ matchings }: LabelJoin): (line: number) => [number, number] {
  const counts = matchings.map(({ file }) => file.lineCount);
  const fileOf = new Uint32Array(counts.reduce((sum, count) => sum + count, 0));
  const starts = [0];
  for (const [i, count] of counts.entries()) {
    starts.push(starts[i] + count);
    fileOf.fill(i, starts[i], starts[i + 1]);
  }
  return (line) => [fileOf[line], line - starts[fileOf[line]]];
}

/** Chains the lines of each key, which spares an array for each of a million keys. */
function indexLines(
  count: number,
  keyOf: (line: number) => string | undefined,
): (key: string) => number[] {
  const firsts = new Map<string | undefined, number>();
  const next = new Int32Array(count);
  for (let line = count - 1; line >= 0; line--) {
    const key = keyOf(line);
    next[line] = firsts.get(key) ?? -1;
    firsts.set(key, line);
  }
  return (key) => {
    const lines: number[] = [];
    for (let line = firsts.get(key) ?? -1; line >= 0; line = next[line]) lines.push(line);
    return lines;
  };
}

function repeatRemover({ matchings, names }: LabelJoin): (lines: number[]) => number[] {
  const files = matchings.map(({ file }) => file);
  const vectors = names.map((name) => stackColumn(files, name).vector);
  const exactly = (_: string, value: unknown): unknown =>
    typeof value === "bigint" ? `${value}` : value;
  return (lines) => {
    const firsts = new Map<string, number>();
    for (const line of lines) {
      const values = vectors.map(({ at }) => at(line));
      const text = JSON.stringify(values, exactly);
      if (!firsts.has(text)) firsts.set(text, line);
    }
    return [...firsts.values()];
  };
}

export function createTrial(join: LabelJoin, rows: Uint32Array): (rule: KeyRule) => Trial {
  const findLine = lineFinder(join);
  const withoutRepeats = repeatRemover(join);
  const lineCount = join.matchings.reduce((sum, { file }) => sum + file.lineCount, 0);
  return ({ ofFile, ofLines }) => {
    function keyOfLine(line: number): string | undefined {
      const [file, ownLine] = findLine(line);
      return ofLines[file].local(ownLine);
    }
    // Most wrong rules lose a line, which shows without an index.
    const losing = rows.find((entry) =>
      join.linesOf(entry).some((line) => keyOfLine(line) !== ofFile.local(entry)),
    );
    if (losing !== undefined) return { misfit: losing, repeats: false };

    const linesWith = indexLines(lineCount, keyOfLine);
    let repeats = false;
    const gaining = rows.find((entry) => {
      const ours = join.linesOf(entry);
      const found = linesWith(ofFile.local(entry));
      if (found.length === ours.length) return false;
      repeats = true;
      return withoutRepeats(found).join() !== ours.join();
    });
    return { misfit: gaining, repeats };
  };
}
