// Checks an export's rows first, and says which it leaves out.
import { checkRows } from "../check/check";
import type { Finding } from "../check/findings";
import { cleanMask, isCopy, type CheckResult } from "../check/result";
import { countProblems, describeCounts, describeNotExamined } from "../check/words";
import type { ExportOptions } from "../export/summary";
import type { LoadedQuery } from "../sources/load";
import { keepRows } from "../table/table";

/** One for each row that is left out: its first fault, or else the copy that is kept in its place. */
export function listLeftOut(
  { findings, groups, pathOf }: CheckResult,
  clean: Uint8Array,
): Finding[] {
  const byRow = new Map<number, Finding>();
  for (const { row, finding } of findings) {
    if (row !== undefined && !isCopy(finding) && !byRow.has(row)) byRow.set(row, finding);
  }
  for (const { copies, keep } of groups) {
    const kept = copies.find(({ row }) => row === keep)!;
    for (const { row, sameAs } of copies) {
      if (clean[row] || byRow.has(row)) continue;
      const problem = sameAs === kept.sameAs ? "duplicate" : "near-duplicate";
      byRow.set(row, { path: pathOf(row), problem, detail: `its copy ${pathOf(keep)} is kept` });
    }
  }
  return [...byRow].sort(([a], [b]) => a - b).map(([, leftOut]) => leftOut);
}

export async function withoutProblems(
  loaded: LoadedQuery,
  rows: Uint32Array,
  near: boolean | undefined,
  { signal, onProgress, onNote }: ExportOptions,
): Promise<{ rows: Uint32Array; leftOut: Finding[] }> {
  const result = await checkRows(loaded, rows, {
    near,
    signal,
    onProgress: ({ fraction, message }) =>
      onProgress?.({ fraction, message: `Checking: ${message}` }),
  });
  const clean = cleanMask(result, loaded.table.rowCount);
  const leftOut = listLeftOut(result, clean);
  const counts = describeCounts(countProblems(leftOut.map(({ problem }) => problem)));
  const notes = [counts && `Left out ${counts}.`, describeNotExamined(result.notExamined)];
  for (const note of notes) if (note) onNote?.(note);
  return { rows: keepRows(rows, (row) => clean[row] === 1), leftOut };
}
