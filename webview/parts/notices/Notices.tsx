// What the panel has to say about the table, above it.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FindingCounts, Outcome, Status, TableInfo, ViewInfo } from "../../../src/protocol/data";
import { FINDING_KINDS, FINDING_TITLES, type FindingKind } from "../../../src/protocol/facets";
import { formatCount, plural } from "../../../src/protocol/shared";
import { runCommand, startExport } from "../../state/commands";
import type { Rows } from "../../model/rows";
import { ask, rearrange, setOptions, showError, store } from "../../state/store";
import { Icon } from "../toolkit";
import { Link } from "../controls";
import { Notice } from "./Notice";
import { countSkipped, Skipped } from "../Skipped";

const ACTION_LABELS: Record<Outcome["actions"][number], string> = {
  open: "Open",
  reveal: "Reveal",
  "skip-unreadable": "Export without unreadable files",
};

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

function Task({ title, message, fraction }: NonNullable<Status["task"]>): JSX.Element {
  return (
    <div class="notice task">
      <div class="notice-line">
        <Icon name="loading codicon-modifier-spin" />
        <div class="notice-text">
          <span>{message ? `${title}: ${message}` : `${title}…`}</span>
          <progress value={fraction} aria-label={title} />
          <Link onClick={() => ask("stop", {})}>Cancel</Link>
        </div>
      </div>
    </div>
  );
}

function Ended({ failed, message, details, actions }: Outcome): JSX.Element {
  return (
    <Notice
      kind={failed ? "error" : details.length ? "warning" : actions.length ? "pass" : "info"}
      onDismiss={() => ask("dismiss", { what: "outcome" })}
      more={
        details.length > 0 && (
          <ul class="paths">
            {details.map((line) => (
              <li key={line}>{line}</li>
            ))}
          </ul>
        )
      }
    >
      <span>{message}</span>
      {actions.map((action) => (
        <Link key={action} onClick={() => ask("followOutcome", { action })}>
          {ACTION_LABELS[action]}
        </Link>
      ))}
    </Notice>
  );
}

function Findings({ checked, counts, rows }: FindingCounts & { rows?: Rows }): JSX.Element {
  const found = FINDING_KINDS.filter((kind) => counts[kind]);
  const { finding, layout } = store.state;
  const choose = (kind: FindingKind): void =>
    rearrange(
      kind === finding
        ? { finding: undefined }
        : {
            finding: kind,
            layout: kind === "duplicate" || kind === "crossing" ? "gallery" : layout,
          },
    );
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
          onClick={() => choose(kind)}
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

function NotShown({ skipped, remarks }: TableInfo): JSX.Element {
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

function Preview({ rowCount, matching }: ViewInfo): JSX.Element {
  return (
    <Notice kind="info">
      This is a preview: the first {formatCount(rowCount)} of {plural(matching, "row")}. Filters and
      exports run on the cluster, over all of them; sorting orders only the preview.
    </Notice>
  );
}

export function Notices({ rows }: { rows?: Rows }): JSX.Element {
  const {
    error,
    status: { table, task, outcome, findings, adjustment, changed, phase },
  } = store;
  const refresh = <Link onClick={() => runCommand("refresh", rows)}>Refresh</Link>;
  return (
    <div class="notices">
      {error && (
        <Notice kind="error" onDismiss={() => showError(undefined)}>
          <span>{error}</span>
          <Link onClick={() => ask("showLog", {})}>Show Log</Link>
        </Notice>
      )}
      {task && <Task {...task} />}
      {outcome && <Ended {...outcome} />}
      {findings && <Findings {...findings} rows={rows} />}
      {changed && (
        <Notice kind="info">
          <span>The folder has changed since it was listed.</span>
          {refresh}
        </Notice>
      )}
      {phase === "stopped" && table && (
        <Notice kind="warning">
          <span>The listing was cancelled, so these are only some of the rows.</span>
          {refresh}
        </Notice>
      )}
      {adjustment && (
        <Notice kind="info" onDismiss={() => ask("dismiss", { what: "adjustment" })}>
          {adjustment}
        </Notice>
      )}
      {rows && rows.view.matching > rows.view.rowCount && <Preview {...rows.view} />}
      {table?.mostlyImages && (
        <Notice kind="info">
          <span>Nearly all of these files are images.</span>
          <Link onClick={() => setOptions({ mimeType: "image/*" })}>Preview as images</Link>
        </Notice>
      )}
      {!!table?.rowCount && table.skipped.length + table.remarks.length > 0 && (
        <NotShown {...table} />
      )}
    </div>
  );
}
