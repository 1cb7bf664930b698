// One line on how the source was read: what was chosen beyond Spark's defaults, and what gave no row.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ask, change, setEditing, startOver, store } from "../../state/store";
import { Link } from "../controls";
import { Notice } from "./Notice";
import { Omissions, omissionsInShort, OmissionsLink } from "./Omissions";

/** With the ways to change it. */
function Choices(): JSX.Element {
  const { adjustment, phase, source, failure } = store.status;
  // Until the listing ends, more may be chosen.
  const edit = phase !== "listing" && <Link onClick={() => setEditing(true)}>Change</Link>;
  if (adjustment)
    return (
      <>
        <span>{adjustment}</span>
        {edit}
        <Link onClick={() => startOver(false)}>Read as Spark does</Link>
      </>
    );
  return (
    <>
      <span>These are Spark's own rows.</span>
      {!failure && edit}
      {!source.remote && <Link onClick={() => startOver(true)}>Find data and labels</Link>}
    </>
  );
}

function dismissChoices(): void {
  if (store.status.adjustment) ask("dismiss", { what: "adjustment" });
  else change({ asSpark: undefined });
}

export function ReadingNotice(): JSX.Element | null {
  const [open, setOpen] = useState(false);
  const { adjustment, table } = store.status;
  const chosen = !!adjustment || !!store.state.asSpark;
  const omits = !!table?.rowCount && !!omissionsInShort(table);
  if (!chosen && !omits) return null;
  return (
    <Notice
      kind="info"
      more={omits && open && <Omissions {...table} />}
      onDismiss={chosen ? dismissChoices : undefined}
    >
      {chosen && <Choices />}
      {omits && <OmissionsLink table={table} open={open} onToggle={setOpen} />}
    </Notice>
  );
}
