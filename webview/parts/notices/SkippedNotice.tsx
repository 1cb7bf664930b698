// The files that gave no row, and the remarks on the table: one line that opens.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { TableInfo } from "../../../src/protocol/data";
import { formatCount, plural } from "../../../src/protocol/shared";
import { setOptions } from "../../state/store";
import { countSkipped, Skipped } from "../Skipped";
import { Link } from "../controls";
import { Icon } from "../toolkit";
import { Notice } from "./Notice";

const IN_SHORT: Record<TableInfo["skipped"][number]["reason"], string> = {
  hidden: "hidden",
  empty: "empty",
  subfolder: "in subfolders",
  "outside-partitions": "outside the partitions",
  filter: "left out by pathGlobFilter",
  time: "left out by time",
  "broken-link": "linking to nothing",
  "link-loop": "linking in a loop",
  "not-a-file": "of a special kind",
  unreadable: "unreadable",
};

export function SkippedNotice({ skipped, remarks }: TableInfo): JSX.Element {
  const [open, setOpen] = useState(false);
  const count = countSkipped(skipped);
  const fix = skipped.find(({ reason }) => reason === "subfolder")?.fix;
  const words = [
    count && `${plural(count, "file")} not shown`,
    remarks.length && plural(remarks.length, "note"),
  ]
    .filter(Boolean)
    .join(", ");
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
          </>
        )
      }
    >
      <button class="link" aria-expanded={open} onClick={() => setOpen(!open)}>
        {words}
        <Icon name={open ? "chevron-up" : "chevron-down"} />
      </button>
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
