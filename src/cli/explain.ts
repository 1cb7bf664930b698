import type { Query } from "../core/base/query";
import { formatCount, plural } from "../core/base/words";
import type { GapGroup } from "../core/dataset/gaps";
import type { Fix, SkippedGroup } from "../core/scan/reasons";
import { remarksOn } from "../core/scan/remarks";
import type { Scan } from "../core/scan/scan";
import { describeSkipped, groupSkipped, skippedEntries } from "../core/scan/skipped";
import { escapeControls } from "../core/table/text";

const EXAMPLES = 10;

export function* explanationAsJson(scan: Scan, gaps: GapGroup[]): Generator<string> {
  for (const entry of skippedEntries(scan)) {
    const { path, reason } = describeSkipped(scan, entry);
    yield JSON.stringify({ path, reason });
  }
  for (const group of gaps) {
    for (const gap of group.gaps()) yield JSON.stringify(gap);
  }
}

function describeFix({ label, options }: Fix): string {
  const changes = Object.entries(options).map(([name, value]) => {
    if (value === null) return `drop the option ${name}`;
    return /^\w+$/.test(value) ? `--option ${name}=${value}` : `--option '${name}=${value}'`;
  });
  return `${label}: ${changes.join(" and ")}`;
}

function describeGroup({ reason, count, explanation, fix, examples }: SkippedGroup): string[] {
  const lines = examples.map(({ path, cause }) => (cause ? `${path} (${cause})` : path));
  if (count > examples.length)
    lines.push(`and ${formatCount(count - examples.length)} more; --json lists them all`);
  return [
    "",
    `${reason} (${formatCount(count)}): ${explanation}`,
    ...(fix ? [`  ${describeFix(fix)}`] : []),
    ...lines.map((line) => `    ${line}`),
  ];
}

function describeGaps({ reason, count, explanation, gaps }: GapGroup): string[] {
  const lines: string[] = [];
  for (const { path, line, key } of gaps()) {
    if (lines.length === EXAMPLES) break;
    lines.push(line === undefined ? path : `${path}, line ${line}: ${key}`);
  }
  if (count > EXAMPLES)
    lines.push(`and ${formatCount(count - EXAMPLES)} more; --json lists them all`);
  return [
    "",
    `${reason} (${formatCount(count)}): ${explanation}`,
    ...lines.map((line) => `    ${line}`),
  ];
}

export function explanationAsText(scan: Scan, gaps: GapGroup[], query: Query): string[] {
  const groups = groupSkipped(scan, EXAMPLES);
  const skipped = groups.reduce((sum, { count }) => sum + count, 0);
  const headline = `${plural(scan.index.rows.length, "file")} read, ${skipped ? formatCount(skipped) : "none"} skipped.`;
  return [
    headline,
    ...groups.flatMap(describeGroup),
    ...gaps.flatMap(describeGaps),
    ...remarksOn(scan, query.literal).flatMap((remark) => ["", remark]),
  ].map(escapeControls);
}
