// What a check is asked, and what it answers.
import type { CopyGroup } from "./copies";
import type { Finding, NotExamined } from "./findings";
import type { InspectOptions } from "./subjects";

/** A finding with its place in the table. An empty file, a broken link or an unlisted folder has no row. */
export interface RowFinding {
  finding: Finding;
  row?: number;
  firstRow?: number;
  /** The copies lie in different partitions or top folders, such as `train` and `test`. */
  crosses?: boolean;
}

export interface CheckOptions extends InspectOptions {
  /** Also finds pictures that are nearly the same. */
  near?: boolean;
  onProgress?(progress: { fraction: number; message: string }): void;
  /** Hears each finding as it is made: the faults first, then the copies. */
  onFinding?(finding: RowFinding): void | Promise<void>;
}

export interface CheckResult {
  checked: number;
  /** In the table's order, and then those without a row. */
  findings: RowFinding[];
  groups: CopyGroup[];
  notExamined: NotExamined;
  /** As a finding names the row. */
  pathOf(row: number): string;
  /** With `near`: `SIGNATURE_BYTES` for each row of the table, all zero where it has none. */
  signatures?: Int8Array;
}

export function isCopy({ problem }: Finding): boolean {
  return problem === "duplicate" || problem === "near-duplicate";
}

/** By row: 1 unless it has a fault, or is a copy other than the one that its group keeps. */
export function cleanMask(
  { findings, groups }: Pick<CheckResult, "findings" | "groups">,
  rowCount: number,
): Uint8Array {
  const clean = new Uint8Array(rowCount).fill(1);
  for (const { copies, keep } of groups) {
    for (const { row } of copies) clean[row] = Number(row === keep);
  }
  for (const { row, finding } of findings) {
    if (row !== undefined && !isCopy(finding)) clean[row] = 0;
  }
  return clean;
}
