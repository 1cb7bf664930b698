// Where label files and files do not meet: lines without a file, and files without a line.
import { sparkPath } from "../base/locations";
import { entryPath, type FileIndex } from "../table/fileIndex";
import { keepRows } from "../table/table";
import type { LabelJoin } from "./labels/join";

export interface LabelGap {
  /** The label file, or the file that has no line. */
  path: string;
  reason: "no-file" | "no-line";
  /** For `no-file`: the line's number and its key. */
  line?: number;
  key?: string;
}

export interface GapGroup {
  reason: LabelGap["reason"];
  count: number;
  explanation: string;
  gaps(): Generator<LabelGap>;
}

function* linesWithoutFile(joins: LabelJoin[]): Generator<LabelGap> {
  for (const { matchings, strayLines } of joins) {
    for (const [i, { file, column }] of matchings.entries()) {
      const path = sparkPath(file.path);
      for (const line of strayLines[i])
        yield {
          path,
          reason: "no-file",
          line: file.lineNumber(line),
          key: file.text(column, line) ?? "",
        };
    }
  }
}

export function countStrayLines(joins: LabelJoin[]): number {
  return joins.flatMap(({ strayLines }) => strayLines).reduce((sum, { length }) => sum + length, 0);
}

/** Only the groups that have any. */
export function labelGaps({ entries, rows }: FileIndex, joins: LabelJoin[]): GapGroup[] {
  if (!joins.length) return [];
  const unlabelled = keepRows(rows, (entry) => joins.some(({ linesOf }) => !linesOf(entry).length));
  const groups: GapGroup[] = [
    {
      reason: "no-file",
      count: countStrayLines(joins),
      explanation: "these lines of a label file name no file",
      gaps: () => linesWithoutFile(joins),
    },
    {
      reason: "no-line",
      count: unlabelled.length,
      explanation: "these files have a row, but no line of labels",
      *gaps() {
        for (const entry of unlabelled)
          yield { path: sparkPath(entryPath(entries, entry)), reason: "no-line" };
      },
    },
  ];
  return groups.filter(({ count }) => count);
}
