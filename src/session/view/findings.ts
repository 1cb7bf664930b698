// Keeps what Check Files finds by row, so that the panel can filter by it.
import { randomUUID } from "node:crypto";
import type { CopyGroup } from "../../core/check/copies";
import type { Finding } from "../../core/check/findings";
import { isCopy, type CheckResult, type RowFinding } from "../../core/check/result";
import type { FindingsInfo, RowlessFindings } from "../../protocol/data";
import { FINDING_KINDS, type FindingKind } from "../../protocol/facets";
import { relativeTo } from "./columns";

export interface Findings {
  info: FindingsInfo;
  /** Each group's `keep` follows the user's choice. */
  result: CheckResult;
  /** By row: 1 if the finding shows it. A copy is shown with all of its group. */
  masks: Record<FindingKind, Uint8Array>;
  byRow: Map<number, Finding[]>;
  groupOf: Map<number, CopyGroup>;
}

const MOST_EXAMPLES = 100;

function byKind<Item>(make: () => Item): Record<FindingKind, Item> {
  const pairs = FINDING_KINDS.map((kind) => [kind, make()]);
  return Object.fromEntries(pairs) as Record<FindingKind, Item>;
}

function kindsOf({ finding, crosses }: RowFinding): FindingKind[] {
  const kinds: FindingKind[] = [finding.problem];
  if (finding.leak) kinds.push("leak");
  if (finding.conflict) kinds.push("conflict");
  if (crosses) kinds.push("crossing");
  return kinds;
}

function gatherRowless(findings: RowFinding[], base: string | undefined): RowlessFindings[] {
  const gathered = new Map<string, RowlessFindings>();
  for (const { row, finding } of findings) {
    if (row !== undefined) continue;
    const { problem, path, detail } = finding;
    // Each place that could not be listed has a cause of its own.
    const hasOwnCause = problem === "unreadable";
    const explanation = hasOwnCause ? "it could not be listed, so it was not checked" : detail;
    const like = gathered.get(problem) ?? { problem, explanation, count: 0, examples: [] };
    gathered.set(problem, like);
    if (++like.count <= MOST_EXAMPLES)
      like.examples.push(relativeTo(base, path) + (hasOwnCause ? ` (${detail})` : ""));
  }
  return [...gathered.values()];
}

export function findingsOf(
  result: CheckResult,
  rowCount: number,
  base: string | undefined,
): Findings {
  const counts = byKind(() => 0);
  const masks = byKind(() => new Uint8Array(rowCount));
  const byRow = new Map<number, Finding[]>();
  const groupOf = new Map<number, CopyGroup>();
  for (const group of result.groups) for (const { row } of group.copies) groupOf.set(row, group);
  for (const found of result.findings) {
    const { row, finding } = found;
    if (row === undefined) continue;
    byRow.set(row, [...(byRow.get(row) ?? []), finding]);
    for (const kind of kindsOf(found)) {
      counts[kind]++;
      if (masks[kind][row]) continue;
      const shown = isCopy(finding) ? groupOf.get(row)!.copies : [{ row }];
      for (const each of shown) masks[kind][each.row] = 1;
    }
  }
  const { checked, notExamined } = result;
  const rowless = gatherRowless(result.findings, base);
  const info = { id: randomUUID(), checked, counts, rowless, notExamined };
  return { info, result, masks, byRow, groupOf };
}

/** Whether the row has a problem other than being a copy. */
export function isFaulty({ byRow }: Findings, row: number): boolean {
  return !!byRow.get(row)?.some((finding) => !isCopy(finding));
}

export function problemsOf(
  { byRow }: Findings,
  row: number,
  base: string | undefined,
): string[] | undefined {
  return byRow.get(row)?.map(({ problem, detail, of }) => {
    const words = of ? detail.replace(of, () => relativeTo(base, of)) : detail;
    return `${problem}: ${words}`;
  });
}
