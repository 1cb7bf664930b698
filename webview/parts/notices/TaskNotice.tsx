// An export or a check while it runs.
import type { JSX } from "preact";
import type { Status } from "../../../src/protocol/data";
import { ask } from "../../state/store";
import { Link } from "../controls";
import { Icon } from "../toolkit";

export function TaskNotice({ title, message, fraction }: NonNullable<Status["task"]>): JSX.Element {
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
