// Check Files: inspects each row of a table, and finds the copies among them.
import { refuseNothingRead } from "../scan/surprises";
import type { LoadedQuery } from "../sources/load";
import { cellSubjects } from "./cells";
import { findingsOfGroup } from "./copies";
import { fileSubjects } from "./files";
import { findGroups } from "./grouping";
import { inspectAll } from "./inspectAll";
import { trackProgress } from "./progress";
import type { CheckOptions, CheckResult, RowFinding } from "./result";
import { rowlessFindings } from "./rowless";

/** `rows` must be in the table's order. */
export async function checkRows(
  loaded: LoadedQuery,
  rows: Uint32Array,
  options: CheckOptions = {},
): Promise<CheckResult> {
  const { table } = loaded;
  options.signal?.throwIfAborted();
  refuseNothingRead(loaded.scan, "check");
  const subjects = table.rowPerFile
    ? fileSubjects(loaded)
    : await cellSubjects(table, options.signal);
  const findings: RowFinding[] = [];
  const progress = trackProgress(findings, options);
  const learned = await inspectAll(subjects, rows, table.rowCount, options, progress);
  const groups = await findGroups(loaded, subjects, rows, learned, progress);
  for (const group of groups) {
    for (const finding of findingsOfGroup(group, table, subjects)) await progress.found(finding);
  }
  for (const finding of await rowlessFindings(loaded)) await progress.found({ finding });
  findings.sort((a, b) => (a.row ?? table.rowCount) - (b.row ?? table.rowCount));
  const { notExamined, signatures } = learned;
  return {
    checked: rows.length,
    findings,
    groups,
    notExamined,
    signatures,
    pathOf: subjects.pathOf,
  };
}
