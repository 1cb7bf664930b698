// The files that gave no row, the gaps in the labels and the remarks on the table: one line that opens.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Gap, TableInfo } from "../../../src/protocol/data";
import { formatCount, plural } from "../../../src/protocol/shared";
import { setOptions } from "../../state/store";
import { countSkipped, Gaps, Skipped } from "../Skipped";
import { Disclosure, Link } from "../controls";
import { Notice } from "./Notice";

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

export function SkippedNotice({ skipped, gaps, remarks }: TableInfo): JSX.Element | null {
  const [open, setOpen] = useState(false);
  const count = countSkipped(skipped);
  const fix = skipped.find(({ reason }) => reason === "subfolder")?.fix;
  const words = [
    count && `${plural(count, "file")} not shown`,
    ...gaps.map(gapInShort),
    remarks.length && plural(remarks.length, "note"),
  ]
    .filter(Boolean)
    .join(", ");
  if (!words) return null;
  return (
    <Notice
      kind="info"
      more={
        open && (
          <>
            {remarks.map((remark) => (
              <p key={remark}>{remark}</p>
            ))}
            <Skipped groups={skipped} />
            <Gaps gaps={gaps} />
          </>
        )
      }
    >
      <Disclosure text={words} open={open} onToggle={setOpen} />
      {!open && (
        <span class="dim">
          {skipped
            .map(({ count, reason }) => `${formatCount(count)} ${IN_SHORT[reason]}`)
            .join(" · ")}
        </span>
      )}
      {!open && fix && <Link onClick={() => setOptions(fix.options)}>{fix.label}</Link>}
    </Notice>
  );
}
