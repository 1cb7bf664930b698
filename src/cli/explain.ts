import type { Query } from "../core/base/query";
import { formatCount, plural } from "../core/base/words";
import type { Fix, SkippedGroup } from "../core/scan/reasons";
import { remarksOn } from "../core/scan/remarks";
import type { Scan } from "../core/scan/scan";
import { describeSkipped, groupSkipped, skippedEntries } from "../core/scan/skipped";
import { escapeControls } from "../core/table/text";

const EXAMPLES = 10;

export function* explanationAsJson(scan: Scan): Generator<string> {
  for (const entry of skippedEntries(scan)) {
    const { path, reason } = describeSkipped(scan, entry);
    yield JSON.stringify({ path, reason });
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

export function explanationAsText(scan: Scan, query: Query): string[] {
  const groups = groupSkipped(scan, EXAMPLES);
  const skipped = groups.reduce((sum, { count }) => sum + count, 0);
  const headline = `${plural(scan.index.rows.length, "file")} read, ${skipped ? formatCount(skipped) : "none"} skipped.`;
  return [
    headline,
    ...groups.flatMap(describeGroup),
    ...remarksOn(scan, query.literal).flatMap((remark) => ["", remark]),
  ].map(escapeControls);
}
