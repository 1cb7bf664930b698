// How a task ended, and what can be done next.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Outcome } from "../../../src/protocol/data";
import { ask } from "../../state/store";
import { Disclosure, Link } from "../controls";
import { Notice, type NoticeKind } from "./Notice";

const ACTION_LABELS: Record<Outcome["actions"][number], string> = {
  open: "Open",
  reveal: "Reveal",
  "skip-unreadable": "Export without unreadable files",
};

function kindOf({ failed, details, actions }: Outcome): NoticeKind {
  if (failed) return "error";
  if (details.length) return "warning";
  return actions.length ? "pass" : "info";
}

export function OutcomeNotice(outcome: Outcome): JSX.Element {
  const { message, details, leftOut = [], actions } = outcome;
  const [open, setOpen] = useState(false);
  const lines = open ? [...details, ...leftOut] : details;
  return (
    <Notice
      kind={kindOf(outcome)}
      onDismiss={() => ask("dismiss", { what: "outcome" })}
      more={
        lines.length > 0 && (
          <ul class="paths">
            {lines.map((line) => (
              <li key={line}>{line}</li>
            ))}
          </ul>
        )
      }
    >
      <span>{message}</span>
      {leftOut.length > 0 && <Disclosure text="What was left out" open={open} onToggle={setOpen} />}
      {actions.map((action) => (
        <Link key={action} onClick={() => ask("followOutcome", { action })}>
          {ACTION_LABELS[action]}
        </Link>
      ))}
    </Notice>
  );
}
