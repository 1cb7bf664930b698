// Runs Check Files, and keeps what it finds by row so that the panel can filter by it.
import { checkRows } from "../../core/check/check";
import type { CheckOptions } from "../../core/check/result";
import type { LoadedQuery } from "../../core/sources/load";
import { allRows } from "../../core/table/table";
import type { FindingCounts } from "../../protocol/data";
import { FINDING_KINDS, type FindingKind } from "../../protocol/facets";
import { relativeTo } from "./columns";

export interface Findings extends FindingCounts {
  /** By row: 1 if the finding shows it. A duplicate's first copy is shown too, and is clean. */
  masks: Record<FindingKind | "clean", Uint8Array>;
  problems: Map<number, string[]>;
  firstCopies: Map<number, number>;
  /** Those about entries that have no row. */
  unlisted: string[];
}

function byKind<Item>(make: () => Item): Record<FindingKind, Item> {
  const pairs = FINDING_KINDS.map((kind) => [kind, make()]);
  return Object.fromEntries(pairs) as Record<FindingKind, Item>;
}

function noFindings(rowCount: number): Findings {
  return {
    checked: rowCount,
    counts: byKind(() => 0),
    masks: { ...byKind(() => new Uint8Array(rowCount)), clean: new Uint8Array(rowCount).fill(1) },
    problems: new Map(),
    firstCopies: new Map(),
    unlisted: [],
  };
}

export async function runCheck(
  loaded: LoadedQuery,
  base: string | undefined,
  options: CheckOptions,
): Promise<Findings> {
  const { rowCount } = loaded.table;
  const findings = noFindings(rowCount);
  const result = await checkRows(loaded, allRows(rowCount), options);
  for (const { finding, row, firstRow, crosses } of result.findings) {
    const { path, problem, detail, of } = finding;
    if (row === undefined) {
      findings.unlisted.push(`${path}: ${detail}`);
      continue;
    }
    findings.masks.clean[row] = 0;
    const words = of ? detail.replace(of, () => relativeTo(base, of)) : detail;
    findings.problems.set(row, [...(findings.problems.get(row) ?? []), `${problem}: ${words}`]);
    if (firstRow !== undefined) findings.firstCopies.set(row, firstRow);
    const kinds: FindingKind[] = crosses ? [problem, "crossing"] : [problem];
    for (const kind of kinds) {
      findings.counts[kind]++;
      findings.masks[kind][row] = 1;
      if (firstRow !== undefined) findings.masks[kind][firstRow] = 1;
    }
  }
  return findings;
}
