// Decides whether `0,5` is a number, and whether `1,234` can be told from a thousand.
import { everyEntry } from "./cells";
import type { Cells, TextColumn } from "./labelFile";

type Mark = "." | ",";

const NUMBER = /^-?\d+(?:([.,])\d+(?:[eE][-+]\d+)?)?$/;
const MAY_BE_THOUSANDS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

interface Usage {
  mark: Mark;
  example: string;
  /** Every cell with the mark could also be a whole number with its thousands set apart. */
  isAmbiguous: boolean;
}

/** Undefined unless the column has only numbers, and one mark among them. */
function usageIn(cells: Cells<string>): Usage | undefined {
  let usage: Usage | undefined;
  const isNumeric = everyEntry(cells, (cell) => {
    if (!cell) return true;
    const match = NUMBER.exec(cell);
    if (!match?.[1]) return Boolean(match);
    usage ??= { mark: match[1] as Mark, example: cell, isAmbiguous: true };
    usage.isAmbiguous &&= MAY_BE_THOUSANDS.test(cell);
    return usage.mark === match[1];
  });
  return isNumeric ? usage : undefined;
}

export function findDecimalMarks(
  path: string,
  names: string[],
  columns: Cells<string>[],
  delimiter: string,
): { marks: TextColumn["decimalMark"][]; notes: string[] } {
  // Looking for a comma first is quicker than matching every number.
  if (columns.every((cells) => everyEntry(cells, (cell) => !cell.includes(","))))
    return { marks: columns.map(() => "."), notes: [] };
  const usages = columns.map(usageIn);
  const allowsCommas = delimiter !== ",";
  const hasCommas = allowsCommas && usages.some((use) => use?.mark === "," && !use.isAmbiguous);
  const notes: string[] = [];
  const marks = usages.map((usage, column) => {
    if (!usage || (usage.mark === "." && !hasCommas)) return ".";
    if (usage.mark === "," && hasCommas) return ",";
    if (!usage.isAmbiguous) return ".";
    const reading = `${usage.example} may be a fraction or ${usage.example.replace(usage.mark, "")}`;
    notes.push(`In ${path}, the column ${names[column]} stays text, since ${reading}.`);
    return undefined;
  });
  // Semicolons are a sign of decimal commas. Without them, `3,17` could also be a list of two classes.
  const first = marks.indexOf(",");
  if (first >= 0 && delimiter !== ";")
    notes.push(
      `In ${path}, ${usages[first]!.example} in the column ${names[first]} was read as a number with a decimal comma.`,
    );
  return { marks, notes };
}
