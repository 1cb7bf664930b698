// Holds a panel's current table, and keeps its status true to it.
import { BinaryFileError, isCancellation, messageOf } from "../core/base/errors";
import { fixesFor } from "../core/dataset/guess/sparkOptions";
import type { Fix } from "../core/scan/reasons";
import type { Status } from "../protocol/data";
import type { Reading } from "../protocol/state";
import type { SessionSettings } from "./api";
import type { LoadRequest } from "./load/loader";
import type { Walks } from "./load/walks";
import { createOpener, readingOf, stoppable } from "./opener";
import type { PanelTable } from "./view/panelTable";

export type Wish = Pick<LoadRequest, "reading" | "refresh" | "detectFormat" | "guess">;

export interface CurrentTable {
  readonly panelTable: PanelTable | undefined;
  readonly status: Status;
  /** Whether any load has come to its end. */
  readonly hasLoaded: boolean;
  /** `soon` lets frequent changes, such as progress, share one message. */
  update(changes: Partial<Status>, soon?: boolean): void;
  /** Never rejects: a failure becomes the status. */
  load(wish: Wish): Promise<void>;
  /** Shows the same rows with other columns. */
  replace(next: PanelTable): void;
  /** The same line is not shown again. */
  dismissAdjustment(): void;
  stop(): void;
}

const NOT_LISTED = "The files have not all been listed. Wait for the listing, or refresh.";
const PROGRESS_MS = 100;
/** A quicker load replaces the rows on screen without a blank moment. */
const PATIENCE_MS = 200;

/** The rows so far, even while the listing runs. */
export function tableSoFar({ panelTable }: CurrentTable): PanelTable {
  if (!panelTable) throw new BinaryFileError(NOT_LISTED);
  return panelTable;
}

export function wholeTable(current: CurrentTable): PanelTable {
  if (current.status.phase !== "ready") throw new BinaryFileError(NOT_LISTED);
  return tableSoFar(current);
}

function firstStatus({ source, reading, facts }: SessionSettings): Status {
  return { source, reading, facts, phase: "listing", found: 0 };
}

/** Only ever offered: unlike the other fixes, it loses data. */
const SKIP_DAMAGED: Fix = {
  label: "Skip what cannot be read",
  options: { ignoreCorruptFiles: "true" },
};

function failed(reading: Reading, error: unknown): Partial<Status> {
  const isDamage =
    error instanceof BinaryFileError && error.errorClass === "FAILED_READ_FILE.NO_HINT";
  const failure = { message: messageOf(error), fixes: isDamage ? [SKIP_DAMAGED] : fixesFor(error) };
  return { reading, phase: "failed", failure };
}

function resultsOf(panelTable: PanelTable | undefined): Pick<Status, "findings" | "similar"> {
  const { findings, likeness } = panelTable ?? {};
  return {
    findings: findings?.info,
    similar: likeness && { row: likeness.row, name: likeness.name },
  };
}

export function createCurrentTable(
  settings: SessionSettings,
  walks: Walks,
  announce: (status: Status) => void,
): CurrentTable {
  const open = stoppable(createOpener(settings, walks));
  let status = firstStatus(settings);
  let panelTable: PanelTable | undefined;
  let loading: AbortController | undefined;
  let timer: NodeJS.Timeout | undefined;
  let lastId = 0;
  let hasLoaded = false;
  let dismissed: string | undefined;

  function update(changes: Partial<Status>, soon = false): void {
    status = { ...status, ...changes };
    if (soon) {
      timer ??= setTimeout(() => update({}), PROGRESS_MS);
      return;
    }
    clearTimeout(timer);
    timer = undefined;
    Object.assign(status, resultsOf(panelTable));
    announce(status);
  }

  function show(next: PanelTable | undefined, changes: Partial<Status>): void {
    void panelTable?.close();
    panelTable = next;
    update({
      table: next && { ...next.info, id: ++lastId },
      failure: undefined,
      changed: false,
      reading: next ? readingOf(next.query) : status.reading,
      ...changes,
      adjustment: changes.adjustment === dismissed ? undefined : changes.adjustment,
    });
  }

  async function load(wish: Wish): Promise<void> {
    const { reading } = wish;
    if (wish.guess) dismissed = undefined;
    loading?.abort();
    const controller = new AbortController();
    loading = controller;
    const isLatest = (): boolean => loading === controller;
    const before = panelTable;

    function clearOldRows(): void {
      if (isLatest() && panelTable === before) show(undefined, { reading, phase: "listing" });
    }

    const patience = setTimeout(clearOldRows, PATIENCE_MS);
    status = { ...status, found: 0 };
    try {
      const { next, adjustment } = await open({
        ...wish,
        before,
        signal: controller.signal,
        onFound: (found) => update({ found }, true),
        onPartial: ({ next, adjustment }) => show(next, { phase: "listing", adjustment }),
      });
      if (!isLatest()) return await next.close();
      hasLoaded = true;
      show(next, { phase: "ready", adjustment });
    } catch (error) {
      if (!isLatest()) return;
      if (!isCancellation(error)) return show(undefined, failed(reading, error));
      clearOldRows();
      update({ phase: "stopped" });
    } finally {
      clearTimeout(patience);
    }
  }

  return {
    get panelTable() {
      return panelTable;
    },
    get status() {
      return status;
    },
    get hasLoaded() {
      return hasLoaded;
    },
    update,
    load,
    replace: (next) => show(next, { changed: status.changed, adjustment: status.adjustment }),
    dismissAdjustment() {
      dismissed = status.adjustment;
      update({ adjustment: undefined });
    },
    stop: () => loading?.abort(),
  };
}
