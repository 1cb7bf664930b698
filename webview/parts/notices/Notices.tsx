// What the panel has to say about the table, above it.
import type { JSX } from "preact";
import type { ViewInfo } from "../../../src/protocol/data";
import { formatCount, plural } from "../../../src/protocol/shared";
import type { Rows } from "../../model/rows";
import { runCommand } from "../../state/commands";
import { ask, showError, store } from "../../state/store";
import { Link } from "../controls";
import { FindingsNotice } from "./FindingsNotice";
import { Notice } from "./Notice";
import { OutcomeNotice } from "./OutcomeNotice";
import { ReadingNotice } from "./ReadingNotice";
import { TaskNotice } from "./TaskNotice";

function ClusterPreviewNotice({ rowCount, matching }: ViewInfo): JSX.Element {
  return (
    <Notice kind="info">
      This is a preview: the first {formatCount(rowCount)} of {plural(matching, "row")}. Filters and
      exports run on the cluster, over all of them; sorting orders only the preview.
    </Notice>
  );
}

export function Notices({ rows }: { rows?: Rows }): JSX.Element {
  const { error } = store;
  const { table, task, outcome, findings, changed, phase, waiting } = store.status;
  const refresh = <Link onClick={() => runCommand("refresh", rows)}>Refresh</Link>;
  return (
    <div class="notices">
      {error && (
        <Notice kind="error" onDismiss={() => showError(undefined)}>
          <span>{error}</span>
          <Link onClick={() => ask("showLog", {})}>Show Log</Link>
        </Notice>
      )}
      {task && <TaskNotice {...task} />}
      {waiting && <Notice kind="warning">{waiting}</Notice>}
      {outcome && <OutcomeNotice {...outcome} />}
      {findings && <FindingsNotice {...findings} rows={rows} />}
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
      {rows && rows.view.matching > rows.view.rowCount && <ClusterPreviewNotice {...rows.view} />}
      <ReadingNotice />
    </div>
  );
}
