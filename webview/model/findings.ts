// What the notice of a check says.
import type { FindingsInfo } from "../../src/protocol/data";
import { FINDING_KINDS, type FindingKind } from "../../src/protocol/facets";
import {
  describeCounts,
  describeNotExamined,
  formatCount,
  plural,
} from "../../src/protocol/shared";

const WORDS: Record<FindingKind, (count: number) => string> = {
  leak: (count) => plural(count, "leak"),
  conflict: (count) => plural(count, "label conflict"),
  corrupt: (count) => `${formatCount(count)} corrupt`,
  "wrong-extension": (count) => plural(count, "wrong extension"),
  unreadable: (count) => `${formatCount(count)} unreadable`,
  empty: (count) => `${formatCount(count)} empty`,
  "broken-link": (count) => plural(count, "broken link"),
  "not-downloaded": (count) => `${formatCount(count)} not downloaded`,
  duplicate: (count) => plural(count, "duplicate"),
  "near-duplicate": (count) => plural(count, "near-duplicate"),
  crossing: (count) => `${formatCount(count)} across folders`,
};

/** Where splits or labels are known, leaks and conflicts say more than `crossing` does. */
export function findingFilters(
  { counts }: FindingsInfo,
  chosen: FindingKind | undefined,
): { kind: FindingKind; text: string }[] {
  const hidesCrossing = chosen !== "crossing" && counts.leak + counts.conflict > 0;
  return FINDING_KINDS.filter(
    (kind) => counts[kind] && !(kind === "crossing" && hidesCrossing),
  ).map((kind) => ({ kind, text: WORDS[kind](counts[kind]) }));
}

export function hasProblems({ counts, rowless }: FindingsInfo): boolean {
  return rowless.length > 0 || Object.values(counts).some(Boolean);
}

export function countNotExamined({ notExamined }: FindingsInfo): number {
  return Object.values(notExamined).reduce((sum, count) => sum + count, 0);
}

export function headline(findings: FindingsInfo): string {
  const checked = `Checked ${plural(findings.checked, "file")}`;
  if (hasProblems(findings)) return `${checked}:`;
  const notExamined = describeNotExamined(findings.notExamined);
  if (!notExamined) return `${checked}. No problems.`;
  const hasExaminedAny = countNotExamined(findings) < findings.checked;
  return `${checked}. ${hasExaminedAny ? "No problems in those examined." : "No copies."} ${notExamined}`;
}

/** What no filter can show, in a few words. Empty if the headline says it all. */
export function restInShort(findings: FindingsInfo): string {
  if (!hasProblems(findings)) return "";
  const rowless = Object.fromEntries(
    findings.rowless.map(({ problem, count }) => [problem, count]),
  );
  const notExamined = countNotExamined(findings);
  return [describeCounts(rowless), notExamined && `${formatCount(notExamined)} not examined`]
    .filter(Boolean)
    .join(", ");
}
