// The rows of Export without problems, and what it says of the others.
import { plural } from "../../core/base/words";
import { groupOf, type CopyGroup } from "../../core/check/copies";
import type { Finding } from "../../core/check/findings";
import { cleanMask } from "../../core/check/result";
import { countProblems, describeCounts, describeNotExamined } from "../../core/check/words";
import { listLeftOut } from "../../core/engine/withoutProblems";
import { allRows, keepRows } from "../../core/table/table";
import { isFaulty, type Findings } from "./findings";

export interface CleanRows {
  rows: Uint32Array;
  leftOut: Finding[];
  notes: string[];
}

function describeStandIns(standIns: CopyGroup[]): string | undefined {
  if (!standIns.length) return undefined;
  const leaks = standIns.filter(({ leak }) => leak).length;
  const warning = leaks ? `, which may leave ${plural(leaks, "leak")} to the hidden rows` : "";
  return `The filters hide the kept copy of ${plural(standIns.length, "group")}, so another copy was exported in its place${warning}.`;
}

/** `passes` is by row, 1 if the filters let it through. Undefined if there are none. */
export function cleanRows(
  findings: Findings,
  rowCount: number,
  passes: Uint8Array | undefined,
): CleanRows {
  const isShown = (row: number | undefined): boolean => row !== undefined && passes?.[row] !== 0;
  const faulty = (row: number): boolean => isFaulty(findings, row);
  const standIns: CopyGroup[] = [];
  const groups = findings.result.groups.flatMap((group): CopyGroup[] => {
    const copies = group.copies.filter(({ row }) => isShown(row));
    if (!copies.length) return [];
    if (isShown(group.keep)) return [{ ...group, copies }];
    const { keep } = groupOf(copies, faulty);
    if (!faulty(keep)) standIns.push(group);
    return [{ ...group, copies, keep }];
  });
  const shown = findings.result.findings.filter(({ row }) => isShown(row));
  const result = { ...findings.result, groups, findings: shown };
  const clean = cleanMask(result, rowCount);
  const leftOut = listLeftOut(result, clean);
  const counts = describeCounts(countProblems(leftOut.map(({ problem }) => problem)));
  const notes = [
    counts && `Left out ${counts}.`,
    describeStandIns(standIns),
    describeNotExamined(result.notExamined),
  ];
  return {
    leftOut,
    rows: keepRows(allRows(rowCount), (row) => isShown(row) && clean[row] === 1),
    notes: notes.filter((note): note is string => !!note),
  };
}
