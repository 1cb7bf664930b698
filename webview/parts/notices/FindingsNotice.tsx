// What Check Files found, in one line. Each count is a filter, and what has no row opens below.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FindingsInfo, RowlessFindings } from "../../../src/protocol/data";
import { showsCopies, type FindingKind } from "../../../src/protocol/facets";
import { describeCounts, describeNotExamined, formatCount } from "../../../src/protocol/shared";
import {
  countNotExamined,
  findingFilters,
  hasProblems,
  headline,
  restInShort,
} from "../../model/findings";
import type { Rows } from "../../model/rows";
import { runCommand, startExport } from "../../state/commands";
import { ask, rearrange, store } from "../../state/store";
import { Disclosure, Link } from "../controls";
import { Notice, type NoticeKind } from "./Notice";

const HINTS: Partial<Record<FindingKind, string>> = {
  leak: "Copies in different splits",
  conflict: "Copies with different labels",
  "not-downloaded": "Pointers in place of files. The details of each say how to fetch it.",
  duplicate: "The same bytes",
  "near-duplicate": "The same picture, but not the same bytes",
  crossing: "Copies in different partitions or top folders",
};

function toggleFinding(kind: FindingKind): void {
  const { finding, layout } = store.state;
  if (kind === finding) return rearrange({ finding: undefined });
  if (store.status.similar) ask("dismiss", { what: "similar" });
  rearrange({ finding: kind, layout: showsCopies(kind) ? "gallery" : layout });
}

function kindOf(findings: FindingsInfo): NoticeKind {
  if (hasProblems(findings)) return "warning";
  return countNotExamined(findings) ? "info" : "pass";
}

function Rowless({ problem, count, explanation, examples }: RowlessFindings): JSX.Element {
  const more = count - examples.length;
  return (
    <section aria-label={problem}>
      <p>
        <strong>{describeCounts({ [problem]: count })}</strong>:{" "}
        {explanation.split("`").map((part, i) => (i % 2 ? <code key={i}>{part}</code> : part))}.
      </p>
      <ul class="paths">
        {examples.map((example) => (
          <li key={example}>{example}</li>
        ))}
        {more > 0 && <li>and {formatCount(more)} more, which Save Findings lists</li>}
      </ul>
    </section>
  );
}

function Rest({ rowless, notExamined }: FindingsInfo): JSX.Element {
  const words = describeNotExamined(notExamined);
  return (
    <>
      {words && <p>{words}</p>}
      {rowless.map((each) => (
        <Rowless key={each.problem} {...each} />
      ))}
    </>
  );
}

export function FindingsNotice({ rows, ...findings }: FindingsInfo & { rows?: Rows }): JSX.Element {
  const [open, setOpen] = useState(false);
  const { finding } = store.state;
  const filters = findingFilters(findings, finding);
  const rest = restInShort(findings);
  return (
    <Notice
      kind={kindOf(findings)}
      onDismiss={() => ask("dismiss", { what: "findings" })}
      more={open && !!rest && <Rest {...findings} />}
    >
      <span class="findings">
        <span>{headline(findings)}</span>
        {filters.map(({ kind, text }) => (
          <button
            key={kind}
            class="pill"
            title={HINTS[kind]}
            data-grave={kind === "leak" || kind === "conflict"}
            aria-pressed={kind === finding}
            onClick={() => toggleFinding(kind)}
          >
            {text}
          </button>
        ))}
        {rest && <Disclosure text={rest} open={open} onToggle={setOpen} />}
      </span>
      {hasProblems(findings) && rows && (
        <span class="findings-actions">
          {filters.length > 0 && (
            <Link onClick={() => startExport(rows, "clean")}>Export without problems</Link>
          )}
          <Link onClick={() => runCommand("saveFindings", rows)}>Save Findings…</Link>
        </span>
      )}
    </Notice>
  );
}
