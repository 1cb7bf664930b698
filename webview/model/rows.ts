// The rows that the page has fetched, kept a page at a time.
import type { RowData, ViewInfo } from "../../src/protocol/data";
import { range } from "./numbers";

export const PAGE_ROWS = 64;
const KEPT_PAGES = 200;

/** A view's rows. Looking never starts a request; loading does. */
export interface Rows {
  view: ViewInfo;
  /** The table that they come from, which the status may already have left behind. */
  table: number;
  at(position: number): RowData | undefined;
  load(start: number, end: number, signal: AbortSignal): Promise<void>;
  loaded(): RowData[];
}

export function createRows(
  view: ViewInfo,
  table: number,
  fetchPage: (start: number, count: number, signal: AbortSignal) => Promise<RowData[]>,
): Rows {
  const pages = new Map<number, RowData[]>();
  async function loadPage(page: number, signal: AbortSignal): Promise<void> {
    const rows = pages.get(page) ?? (await fetchPage(page * PAGE_ROWS, PAGE_ROWS, signal));
    // A Map keeps its order, so the page that was used longest ago comes first.
    pages.delete(page);
    pages.set(page, rows);
    if (pages.size > KEPT_PAGES) pages.delete(pages.keys().next().value!);
  }
  return {
    view,
    table,
    at: (position) => pages.get(Math.floor(position / PAGE_ROWS))?.[position % PAGE_ROWS],
    async load(start, end, signal) {
      const firstPage = Math.floor(start / PAGE_ROWS);
      const endPage = Math.ceil(Math.min(end, view.rowCount) / PAGE_ROWS);
      await Promise.all(range(firstPage, endPage).map((page) => loadPage(page, signal)));
    },
    loaded: () => [...pages.values()].flat(),
  };
}
