// The whole panel: the bars and notices above, the rows between the summary and the details.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { useRows } from "./hooks/useRows";
import { useSize } from "./hooks/useSize";
import type { Rows } from "./model/rows";
import { Placeholder } from "./parts/Placeholder";
import { QueryBar } from "./parts/QueryBar";
import { StatusLine } from "./parts/StatusLine";
import { ViewBar } from "./parts/ViewBar";
import { Detail } from "./parts/detail/Detail";
import { Editor } from "./parts/editor/Editor";
import { Gallery } from "./parts/gallery/Gallery";
import { Grid } from "./parts/grid/Grid";
import { Notices } from "./parts/notices/Notices";
import { Summary } from "./parts/summary/Summary";
import { runCommand } from "./state/commands";
import { call, onNotice } from "./state/host";
import { useStore } from "./state/store";

const CHANGE_POLL_MS = 3000;
/** From this width there is room for the summary beside the table. */
const WIDE = 960;

/** The keyboard goes to the rows when the panel opens, and when what had it is gone. */
function catchFocus(): void {
  if (document.hasFocus() && document.activeElement === document.body)
    document.querySelector<HTMLElement>(".scroller")?.focus();
}

/** Runs what the user picks in the palette or a context menu. */
function usePanelCommands(rows: Rows | undefined): void {
  useEffect(() => {
    return onNotice((notice) => {
      if (notice.kind === "command") runCommand(notice.command, rows, notice.column);
    });
  }, [rows]);
}

/** A hidden tab has no page, so it does not look. */
function useChangePolling(): void {
  useEffect(() => {
    const timer = setInterval(() => {
      call("lookForChanges", {}).catch(() => {});
    }, CHANGE_POLL_MS);
    return () => clearInterval(timer);
  }, []);
}

export function App(): JSX.Element {
  const { state, status, editing } = useStore();
  const { rows, busy } = useRows();
  const root = useRef<HTMLElement>(null);
  const { width } = useSize(root);

  usePanelCommands(rows);
  useEffect(catchFocus);
  useChangePolling();

  // Summing up a Parquet table or a cluster's files reads them, so there it waits to be asked.
  const summaryOpen = state.summaryOpen ?? (width >= WIDE && !!status.table?.ofFiles);
  const Layout = state.layout === "table" ? Grid : Gallery;
  return (
    <main ref={root} aria-label="Binary file table">
      <QueryBar rows={rows} />
      <ViewBar rows={rows} summaryOpen={summaryOpen} />
      <Notices rows={rows} />
      <div class="body" data-busy={busy}>
        {summaryOpen && rows && !!status.table?.rowCount && <Summary view={rows.view} />}
        <div class="content">
          {rows?.view.rowCount ? <Layout rows={rows} /> : <Placeholder rows={rows} busy={busy} />}
        </div>
        {state.detailOpen && rows && <Detail rows={rows} />}
      </div>
      <StatusLine view={rows?.view} />
      {editing && <Editor />}
    </main>
  );
}
