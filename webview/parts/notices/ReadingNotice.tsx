// What was chosen beyond Spark's defaults, in one line, with the ways to change it.
import type { JSX } from "preact";
import { ask, change, setEditing, startOver, store } from "../../state/store";
import { Link } from "../controls";
import { Notice } from "./Notice";

export function ReadingNotice(): JSX.Element | null {
  const { adjustment, phase, source, failure } = store.status;
  // Until the listing ends, more may be chosen.
  const edit = phase !== "listing" && <Link onClick={() => setEditing(true)}>Change</Link>;
  if (adjustment)
    return (
      <Notice kind="info" onDismiss={() => ask("dismiss", { what: "adjustment" })}>
        <span>{adjustment}</span>
        {edit}
        <Link onClick={() => startOver(false)}>Read as Spark does</Link>
      </Notice>
    );
  if (!store.state.asSpark) return null;
  return (
    <Notice kind="info" onDismiss={() => change({ asSpark: undefined })}>
      <span>These are Spark's own rows, with no column added.</span>
      {!failure && edit}
      {!source.remote && <Link onClick={() => startOver(true)}>Find data and labels</Link>}
    </Notice>
  );
}
