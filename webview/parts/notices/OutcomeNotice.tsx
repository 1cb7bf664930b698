// How a task ended, and what can be done next.
import type { JSX } from "preact";
import type { Outcome } from "../../../src/protocol/data";
import { ask } from "../../state/store";
import { Link } from "../controls";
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
  const { message, details, actions } = outcome;
  return (
    <Notice
      kind={kindOf(outcome)}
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
