// Gathers the rows that are copies of each other, and says what each copy means.
import { splitNamedIn } from "../base/splits";
import { compareValues } from "../table/order";
import type { Table } from "../table/table";
import type { Finding } from "./findings";
import type { Placement } from "./folderPlacement";
import type { Subjects } from "./subjects";

export interface Copy extends Placement {
  row: number;
  /** The first row with the same bytes, which may be this one. */
  sameAs: number;
}

export interface CopyGroup {
  /** In the table's order. */
  copies: Copy[];
  /** The row that an export without problems keeps. */
  keep: number;
  leak: boolean;
  conflict: boolean;
}

/** A model must not have seen what it is tested on, so the copy that is most held out stays. */
const HELD_OUT = { train: 0, unnamed: 1, validation: 2, test: 3 };

function isLeak({ split: mine }: Placement, { split: theirs }: Placement): boolean {
  if (mine === undefined || theirs === undefined) return false;
  return (splitNamedIn(mine) ?? mine) !== (splitNamedIn(theirs) ?? theirs);
}

/** The name of the first label that both have and that differs. */
function conflictBetween(a: Placement, b: Placement): string | undefined {
  return Object.keys(a.labels).find(
    (name) => Object.hasOwn(b.labels, name) && a.labels[name] !== b.labels[name],
  );
}

function heldOut({ split }: Placement): number {
  return split === undefined ? HELD_OUT.train : HELD_OUT[splitNamedIn(split) ?? "unnamed"];
}

/** Against the first copy that has a split, or a label: the very first may have neither. */
function firstPlaced(copies: Copy[]): { split?: Copy; label?: Copy } {
  return {
    split: copies.find(({ split }) => split !== undefined),
    label: copies.find(({ labels }) => Object.keys(labels).length),
  };
}

export function groupOf(copies: Copy[], isFaulty: (row: number) => boolean): CopyGroup {
  const first = firstPlaced(copies);
  const leak = copies.some((copy) => first.split && isLeak(copy, first.split));
  const conflict = copies.some((copy) => first.label && conflictBetween(copy, first.label));
  const sound = copies.filter(({ row }) => !isFaulty(row));
  const candidates = sound.length ? sound : copies;
  const kept = candidates.reduce((best, copy) =>
    leak && heldOut(copy) > heldOut(best) ? copy : best,
  );
  return { copies, keep: kept.row, leak, conflict };
}

/** The partition columns in which two rows differ. */
function partitionsBetween({ files, fileOf }: Table, row: number, otherRow: number): string[] {
  const folderOf = (each: number): number =>
    files.entries.folderOf[files.rows[fileOf?.(each) ?? each]];
  return files.partitions
    .filter(({ values }) => compareValues(values[folderOf(row)], values[folderOf(otherRow)]))
    .map(({ field }) => field.name);
}

function whereAcross(across: string[], [top]: string[], [firstTop]: string[]): string | undefined {
  if (across.length) return across.join(" and ");
  const differ = top !== undefined && firstTop !== undefined && top !== firstTop;
  return differ ? `the top folders ${firstTop} and ${top}` : undefined;
}

export interface CopyFinding {
  finding: Finding;
  row: number;
  firstRow: number;
  /** The two lie in different partitions or top folders. */
  crosses: boolean;
}

/** One for each copy but the first. */
export function findingsOfGroup(
  { copies }: CopyGroup,
  table: Table,
  subjects: Subjects,
): CopyFinding[] {
  const byRow = new Map(copies.map((copy) => [copy.row, copy]));
  const placed = firstPlaced(copies);
  return copies.slice(1).map((copy) => {
    const { row, sameAs } = copy;
    const isExact = sameAs !== row;
    const first = isExact ? byRow.get(sameAs)! : copies[0];
    const leaked = [first, placed.split].find((other) => other && isLeak(copy, other));
    const conflicting = [first, placed.label].find(
      (other) => other && conflictBetween(copy, other),
    );
    const label = conflicting && conflictBetween(copy, conflicting);
    const across = partitionsBetween(table, row, first.row);
    const where = whereAcross(across, subjects.foldersOf(row), subjects.foldersOf(first.row));
    const of = subjects.pathOf(first.row);
    const words = [
      `the same ${isExact ? "bytes" : "picture"} as ${of}${where ? `, across ${where}` : ""}`,
      leaked && `a leak between ${leaked.split} and ${copy.split}`,
      label && `labelled both ${conflicting.labels[label]} and ${copy.labels[label]}`,
    ];
    const finding: Finding = {
      path: subjects.pathOf(row),
      problem: isExact ? "duplicate" : "near-duplicate",
      detail: words.filter(Boolean).join("; "),
      of,
      across,
      leak: !!leaked,
      conflict: !!conflicting,
    };
    return { finding, row, firstRow: first.row, crosses: where !== undefined };
  });
}
