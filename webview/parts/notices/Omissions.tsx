// The files that gave no row, the gaps in the labels and the remarks on the table.
import type { JSX } from "preact";
import type { Gap, TableInfo } from "../../../src/protocol/data";
import { formatCount, plural } from "../../../src/protocol/shared";
import { setOptions } from "../../state/store";
import { countSkipped, Gaps, Skipped } from "../Skipped";
import { Disclosure, Link } from "../controls";

const IN_SHORT: Record<TableInfo["skipped"][number]["reason"], string> = {
  hidden: "hidden",
  empty: "empty",
  subfolder: "in subfolders",
  "outside-partitions": "outside the partitions",
  filter: "left out by a filter",
  time: "left out by time",
  "broken-link": "linking to nothing",
  "link-loop": "linking in a loop",
  "not-a-file": "of a special kind",
  unreadable: "unreadable",
  "not-data": "not data",
  "label-file": "read as labels",
  sidecar: "read as sidecars",
};

function gapInShort({ reason, count }: Gap): string {
  return reason === "no-file"
    ? `${plural(count, "label line")} without a file`
    : `${plural(count, "file")} without a label line`;
}

/** Empty if there is nothing to say. */
export function omissionsInShort({ skipped, gaps, remarks }: TableInfo): string {
  const count = countSkipped(skipped);
  const parts = [
    count && `${plural(count, "file")} not shown`,
    ...gaps.map(gapInShort),
    remarks.length && plural(remarks.length, "note"),
  ];
  return parts.filter(Boolean).join(", ");
}

interface OmissionsLinkProps {
  table: TableInfo;
  open: boolean;
  onToggle(open: boolean): void;
}

export function OmissionsLink({ table, open, onToggle }: OmissionsLinkProps): JSX.Element {
  const fix = table.skipped.find(({ reason }) => reason === "subfolder")?.fix;
  const reasons = table.skipped
    .map(({ count, reason }) => `${formatCount(count)} ${IN_SHORT[reason]}`)
    .join(" · ");
  return (
    <span class="omissions">
      <Disclosure text={omissionsInShort(table)} open={open} onToggle={onToggle} />
      {!open && fix && <Link onClick={() => setOptions(fix.options)}>{fix.label}</Link>}
      {!open && (
        <span class="clipped dim" title={reasons}>
          {reasons}
        </span>
      )}
    </span>
  );
}

export function Omissions({ skipped, gaps, remarks }: TableInfo): JSX.Element {
  return (
    <>
      {remarks.map((remark) => (
        <p key={remark}>{remark}</p>
      ))}
      <Skipped groups={skipped} />
      <Gaps gaps={gaps} />
    </>
  );
}
