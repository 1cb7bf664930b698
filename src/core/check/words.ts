// A check's result in words.
import { formatCount, plural } from "../base/words";
import type { Finding, NotExamined, Problem } from "./findings";

const NOUNS: Record<Problem, string> = {
  corrupt: "corrupt file",
  "wrong-extension": "wrong extension",
  unreadable: "unreadable file",
  empty: "empty file",
  "broken-link": "broken link",
  "not-downloaded": "undownloaded file",
  duplicate: "duplicate",
  "near-duplicate": "near-duplicate",
};
const MOST_KINDS_NAMED = 8;

export type ProblemCounts = Partial<Record<Problem, number>>;

export function countProblems(problems: Problem[]): ProblemCounts {
  const counts: ProblemCounts = {};
  for (const problem of problems) counts[problem] = (counts[problem] ?? 0) + 1;
  return counts;
}

export function describeCounts(counts: ProblemCounts): string {
  const problems = (Object.keys(NOUNS) as Problem[]).filter((problem) => counts[problem]);
  return problems.map((problem) => plural(counts[problem]!, NOUNS[problem])).join(", ");
}

/** The commonest kinds first. Undefined if everything was examined. */
export function describeNotExamined(notExamined: NotExamined): string | undefined {
  const kinds = Object.entries(notExamined).sort(([, a], [, b]) => b - a);
  if (!kinds.length) return undefined;
  const named = kinds
    .slice(0, MOST_KINDS_NAMED)
    .map(([kind, count]) => `${kind} (${formatCount(count)})`);
  const rest = kinds.length - MOST_KINDS_NAMED;
  if (rest > 0) named.push(`and ${plural(rest, "more kind")}`);
  return `Not examined for damage: ${named.join(", ")}.`;
}

/** Leaks and conflicts come first, as they spoil a model's results with no error to show it. */
export function summariseCheck(
  checked: number,
  findings: Finding[],
  notExamined: NotExamined,
): string {
  const leaks = findings.filter(({ leak }) => leak).length;
  const conflicts = findings.filter(({ conflict }) => conflict).length;
  const grave = [
    leaks && `${plural(leaks, "leak")} between splits`,
    conflicts && plural(conflicts, "label conflict"),
  ].filter(Boolean);
  const total = findings.length ? plural(findings.length, "problem") : "no problems";
  const sentences = [
    `Checked ${plural(checked, "file")}: ${total}.`,
    grave.length && `${grave.join(" and ")}.`,
    findings.length &&
      `In all: ${describeCounts(countProblems(findings.map(({ problem }) => problem)))}.`,
    describeNotExamined(notExamined),
  ];
  return sentences.filter(Boolean).join(" ");
}
