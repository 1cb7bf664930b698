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
  /** Waits for no file's content, so some cells may be blank. */
  load(start: number, end: number, signal: AbortSignal): Promise<void>;
  /** Reads the blank cells of loaded rows. */
  fill(start: number, end: number, signal: AbortSignal): Promise<void>;
  loaded(): RowData[];
}

type FetchPage = (
  page: { start: number; count: number; quick: boolean },
  signal: AbortSignal,
) => Promise<RowData[]>;

export function createRows(view: ViewInfo, table: number, fetchPage: FetchPage): Rows {
  const pages = new Map<number, RowData[]>();
  const fillings = new Map<number, { done: Promise<void>; signal: AbortSignal }>();

  function fetchRows(page: number, quick: boolean, signal: AbortSignal): Promise<RowData[]> {
    return fetchPage({ start: page * PAGE_ROWS, count: PAGE_ROWS, quick }, signal);
  }

  function keep(page: number, rows: RowData[]): void {
    // A Map keeps its order, so the page that was used longest ago comes first.
    pages.delete(page);
    pages.set(page, rows);
    if (pages.size <= KEPT_PAGES) return;
    const oldest = pages.keys().next().value!;
    pages.delete(oldest);
    fillings.delete(oldest);
  }

  async function loadPage(page: number, signal: AbortSignal): Promise<void> {
    const rows = pages.get(page) ?? (await fetchRows(page, true, signal));
    keep(page, pages.get(page) ?? rows);
  }

  async function fillPage(page: number, signal: AbortSignal): Promise<void> {
    if (!pages.get(page)?.[0]?.unread) return;
    const running = fillings.get(page);
    if (running && !running.signal.aborted) {
      // Whoever began it may give up before this caller does.
      return running.done.catch((error: unknown) => {
        if (!running.signal.aborted || signal.aborted) throw error;
        return fillPage(page, signal);
      });
    }
    const done = fetchRows(page, false, signal).then((rows) => keep(page, rows));
    fillings.set(page, { done, signal });
    return done;
  }

  function pagesBetween(start: number, end: number): number[] {
    const endPage = Math.ceil(Math.min(end, view.rowCount) / PAGE_ROWS);
    return range(Math.floor(start / PAGE_ROWS), endPage);
  }

  return {
    view,
    table,
    at: (position) => pages.get(Math.floor(position / PAGE_ROWS))?.[position % PAGE_ROWS],
    async load(start, end, signal) {
      await Promise.all(pagesBetween(start, end).map((page) => loadPage(page, signal)));
    },
    async fill(start, end, signal) {
      await Promise.all(pagesBetween(start, end).map((page) => fillPage(page, signal)));
    },
    loaded: () => [...pages.values()].flat(),
  };
}
