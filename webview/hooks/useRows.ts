import { facetOf, isFactFacet } from "../../src/protocol/facets";
import { createRows, PAGE_ROWS, type Rows } from "../model/rows";
import { call } from "../state/host";
import { rearrange, store } from "../state/store";
import { useRequest } from "./useRequest";

const { timeZone } = Intl.DateTimeFormat().resolvedOptions();

/** How long new rows wait for the cells that come from their files. */
const PATIENCE_MS = 300;

/** A failure is left to whoever waits for the whole. */
function briefly(work: Promise<void>): Promise<unknown> {
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  return Promise.race([work.catch(() => {}), patience]);
}

/** The view for the user's choices. It arrives with the rows that will be on screen, so nothing blinks. */
export function useRows(): { rows?: Rows; busy: boolean } {
  const { status, state } = store;
  const { filters, finding, sort, layout } = state;
  const similar = layout === "gallery" ? status.similar : undefined;
  const request = {
    filters,
    finding,
    sort,
    timeZone,
    byLikeness: !!similar,
    groupBy: layout === "gallery" ? state.groupBy : undefined,
  };
  const awaitsFacts = !!status.facts && status.table?.facts !== "shown";
  const { value, current } = useRequest(
    async (signal) => {
      if (!status.table) return undefined;
      const view = await call("view", request, signal);
      const rows = createRows(view, status.table.id, (page, signal) =>
        call("page", { view: view.id, ...page }, signal),
      );
      const top = Math.max(0, Math.min(store.state.top, view.rowCount - PAGE_ROWS));
      await rows.load(top, top + PAGE_ROWS, signal);
      await briefly(rows.fill(top, top + PAGE_ROWS, signal));
      // A filter on facts waits while they are read.
      const unfit = view.ignored.filter((facet) => !(awaitsFacts && isFactFacet(facet)));
      if (unfit.length && status.phase === "ready")
        rearrange({ filters: filters.filter((filter) => !unfit.includes(facetOf(filter))) });
      return rows;
    },
    [
      status.table?.id,
      status.source.remote,
      JSON.stringify(request),
      status.findings?.id,
      similar?.row,
      awaitsFacts,
    ],
  );
  return { rows: status.table && value, busy: !!status.table && !current };
}

/** Loads these positions, and draws again when they have come. */
export function useRowsBetween(rows: Rows, start: number, end: number): void {
  const inputs = [rows, Math.floor(start / PAGE_ROWS), Math.ceil(end / PAGE_ROWS)];
  const { current } = useRequest((signal) => rows.load(start, end, signal), inputs);
  useRequest(
    (signal) => (current ? rows.fill(start, end, signal) : undefined),
    [...inputs, current],
  );
}
