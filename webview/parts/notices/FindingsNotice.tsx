// What Check Files found. Each count is a filter.
import type { JSX } from "preact";
import type { FindingCounts } from "../../../src/protocol/data";
import { FINDING_KINDS, FINDING_TITLES, type FindingKind } from "../../../src/protocol/facets";
import { formatCount, plural } from "../../../src/protocol/shared";
import type { Rows } from "../../model/rows";
import { startExport } from "../../state/commands";
import { ask, rearrange, store } from "../../state/store";
import { Link } from "../controls";
import { Notice } from "./Notice";

function toggleFinding(kind: FindingKind): void {
  const { finding, layout } = store.state;
  if (kind === finding) return rearrange({ finding: undefined });
  const comesInGroups = kind === "duplicate" || kind === "crossing";
  rearrange({ finding: kind, layout: comesInGroups ? "gallery" : layout });
}

export function FindingsNotice({
  checked,
  counts,
  rows,
}: FindingCounts & { rows?: Rows }): JSX.Element {
  const found = FINDING_KINDS.filter((kind) => counts[kind]);
  const { finding } = store.state;
  return (
    <Notice
      kind={found.length ? "warning" : "pass"}
      onDismiss={() => ask("dismiss", { what: "findings" })}
    >
      <span>
        Checked {plural(checked, "file")}
        {found.length ? ":" : ". No problems."}
      </span>
      {found.map((kind) => (
        <button
          key={kind}
          class="pill"
          aria-pressed={kind === finding}
          onClick={() => toggleFinding(kind)}
        >
          {formatCount(counts[kind])} {FINDING_TITLES[kind]}
        </button>
      ))}
      {found.length > 0 && rows && (
        <Link onClick={() => startExport(rows, "clean")}>Export without problems</Link>
      )}
    </Notice>
  );
}
