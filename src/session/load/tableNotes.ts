// What a local table leaves out, and what else the user should know of it.
import { labelGaps, type GapGroup, type LabelGap } from "../../core/dataset/gaps";
import type { LoadedDataset } from "../../core/dataset/load";
import { unknownOptionWarnings } from "../../core/scan/options";
import type { Reason } from "../../core/scan/reasons";
import { remarksOn } from "../../core/scan/remarks";
import { describeSkipped, groupSkipped, skippedEntries } from "../../core/scan/skipped";
import type { TableInfo } from "../../protocol/data";

const EXAMPLES = 20;

export type ListedReason = Reason | LabelGap["reason"];

function gapsOf({ table, dataset }: LoadedDataset): GapGroup[] {
  return labelGaps(table.files, dataset?.joins ?? []);
}

function firstGaps(group: GapGroup, most: number): string[] {
  const lines: string[] = [];
  for (const { path, line, key } of group.gaps()) {
    if (lines.length === most) break;
    lines.push(line === undefined ? path : `${path}, line ${line}: ${key}`);
  }
  return lines;
}

/** The first files or lines that have this reason, and how many there are. */
export function listByReason(
  loaded: LoadedDataset,
  reason: ListedReason,
  most: number,
): { lines: string[]; count: number } {
  const { scan } = loaded;
  if (!scan) return { lines: [], count: 0 };
  if (reason === "no-file" || reason === "no-line") {
    const group = gapsOf(loaded).find((each) => each.reason === reason);
    return { lines: group ? firstGaps(group, most) : [], count: group?.count ?? 0 };
  }
  const entries = skippedEntries(scan, reason);
  const lines = Array.from(entries.subarray(0, most), (entry) => describeSkipped(scan, entry).path);
  return { lines, count: entries.length };
}

/** A table's markers and its dataset card are not missing data. */
function isPartOfTable({ reason, count, examples }: TableInfo["skipped"][number]): boolean {
  return reason === "hidden" || (count === 1 && examples[0].path.endsWith("/README.md"));
}

export function notesOn(
  loaded: LoadedDataset,
  complete: boolean,
  doubts: string[],
): Pick<TableInfo, "skipped" | "gaps" | "remarks"> {
  const { query, table, scan, dataset } = loaded;
  const warnings = [...(loaded.notes ?? []), ...unknownOptionWarnings(query.options)];
  if (!scan || !complete) return { skipped: [], gaps: [], remarks: warnings };
  const groups = groupSkipped(scan, EXAMPLES);
  return {
    skipped: groups.filter((group) => table.rowPerFile || !isPartOfTable(group)),
    gaps: gapsOf(loaded).map((group) => ({
      reason: group.reason,
      count: group.count,
      explanation: group.explanation,
      examples: firstGaps(group, EXAMPLES),
    })),
    remarks: [...warnings, ...doubts, ...(dataset?.notes ?? []), ...remarksOn(scan, query.literal)],
  };
}
