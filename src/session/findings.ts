import { checkFiles, type CheckOptions } from "../core/check/check";
import type { LoadedQuery } from "../core/sources/load";
import { allRows } from "../core/table/table";
import type { FindingCounts } from "../protocol/data";
import { FINDING_KINDS, type FindingKind } from "../protocol/facets";
import { relativeTo } from "./columns";

export interface Findings extends FindingCounts {
  /** By row: 1 if the finding shows it. A duplicate's first copy is shown too, and is clean. */
  masks: Record<FindingKind | "clean", Uint8Array>;
  problems: Map<number, string[]>;
  firstCopies: Map<number, number>;
  /** Those about entries that have no row. */
  unlisted: string[];
}

export async function runCheck(
  loaded: LoadedQuery,
  base: string | undefined,
  options: CheckOptions,
): Promise<Findings> {
  const { rowCount } = loaded.table;
  const each = <Item>(make: () => Item): Record<FindingKind, Item> =>
    Object.fromEntries(FINDING_KINDS.map((kind) => [kind, make()])) as Record<FindingKind, Item>;
  const findings: Findings = {
    checked: rowCount,
    counts: each(() => 0),
    masks: { ...each(() => new Uint8Array(rowCount)), clean: new Uint8Array(rowCount).fill(1) },
    problems: new Map(),
    firstCopies: new Map(),
    unlisted: [],
  };
  for await (const { finding, row, firstRow, crosses } of checkFiles(
    loaded,
    allRows(rowCount),
    options,
  )) {
    const { path, problem, detail, of } = finding;
    if (row === undefined) {
      findings.unlisted.push(`${path}: ${detail}`);
      continue;
    }
    findings.masks.clean[row] = 0;
    const words = of ? detail.replace(of, () => relativeTo(base, of)) : detail;
    findings.problems.set(row, [...(findings.problems.get(row) ?? []), `${problem}: ${words}`]);
    if (firstRow !== undefined) findings.firstCopies.set(row, firstRow);
    for (const kind of crosses ? ([problem, "crossing"] as const) : [problem]) {
      findings.counts[kind]++;
      findings.masks[kind][row] = findings.masks[kind][firstRow ?? row] = 1;
    }
  }
  return findings;
}
