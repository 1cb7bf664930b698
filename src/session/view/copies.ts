// Groups of copies as the gallery shows them.
import { formatCount, plural } from "../../core/base/words";
import type { Copy, CopyGroup } from "../../core/check/copies";
import type { Table } from "../../core/table/table";
import type { CopyInfo, Group } from "../../protocol/data";
import { isFaulty, type Findings } from "./findings";

/** Any more share one heading. */
const MOST_HEADINGS = 100_000;
const MOST_NAMED = 4;

function listed(names: (string | undefined)[]): string {
  const distinct = [...new Set(names.filter((name) => !!name))] as string[];
  const more = distinct.length - MOST_NAMED;
  const named = more > 0 ? [...distinct.slice(0, MOST_NAMED), `${more} more`] : distinct;
  return named.length > 1 ? `${named.slice(0, -1).join(", ")} and ${named.at(-1)}` : named.join();
}

function labelOf({ labels }: Copy): string {
  return Object.values(labels).join(", ");
}

function headingOf({ copies, leak, conflict }: CopyGroup, shown: number): Group {
  const isExact = copies.every(({ sameAs }) => sameAs === copies[0].sameAs);
  const hidden = copies.length - shown;
  const warnings = [
    leak && `Leak between ${listed(copies.map(({ split }) => split))}`,
    conflict && `Labelled ${listed(copies.map(labelOf))}`,
  ];
  const words = [
    `The same ${isExact ? "bytes" : "picture"} in ${plural(copies.length, "file")}`,
    hidden && `${formatCount(hidden)} hidden by the filters`,
  ];
  return {
    count: shown,
    label: words.filter(Boolean).join(", "),
    warning: warnings.filter(Boolean).join(" · ") || undefined,
  };
}

function gravity({ leak, conflict }: CopyGroup): number {
  return Number(leak) * 2 + Number(conflict);
}

/** Leaks come first, then conflicts. Within a group, the rows keep their order. */
export function groupedByCopies(
  rows: Uint32Array,
  { groupOf }: Findings,
): { rows: Uint32Array; groups: Group[] } {
  const members = new Map<CopyGroup, number[]>();
  for (const row of rows) {
    const group = groupOf.get(row)!;
    if (!members.has(group)) members.set(group, []);
    members.get(group)!.push(row);
  }
  const ordered = [...members].sort(([a], [b]) => gravity(b) - gravity(a));
  const groups = ordered
    .slice(0, MOST_HEADINGS)
    .map(([group, shown]) => headingOf(group, shown.length));
  const rest = ordered.slice(MOST_HEADINGS).flatMap(([, shown]) => shown);
  if (rest.length)
    groups.push({
      label: plural(ordered.length - MOST_HEADINGS, "more group"),
      count: rest.length,
    });
  return { rows: Uint32Array.from(ordered.flatMap(([, shown]) => shown)), groups };
}

export function copyInfo(findings: Findings, table: Table, row: number): CopyInfo | undefined {
  const group = findings.groupOf.get(row);
  if (!group) return undefined;
  const copy = group.copies.find((each) => each.row === row)!;
  const { entries, rows } = table.files;
  const faulty = isFaulty(findings, row);
  return {
    faulty,
    group: group.copies[0].row,
    kept: group.keep === row && !faulty,
    split: copy.split,
    label: labelOf(copy) || undefined,
    bytes: table.rowPerFile ? entries.sizes[rows[row]] : undefined,
  };
}
