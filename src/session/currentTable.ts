// Holds a panel's current table, and keeps its status true to it.
import { BinaryFileError, isCancellation, messageOf } from "../core/base/errors";
import { fixesFor } from "../core/dataset/guess/sparkOptions";
import type { Status } from "../protocol/data";
import type { Reading } from "../protocol/state";
import type { SessionSettings } from "./api";
import { createOpener } from "./opener";
import type { PanelTable } from "./view/panelTable";

export interface CurrentTable {
  readonly panelTable: PanelTable | undefined;
  readonly status: Status;
  /** `soon` lets frequent changes, such as progress, share one message. */
  update(changes: Partial<Status>, soon?: boolean): void;
  /** `first` lets the settings choose a format and options. Never rejects: a failure becomes the status. */
  load(reading: Reading, refresh: boolean, first?: boolean): Promise<void>;
  stop(): void;
}

const NOT_LISTED = "The files have not all been listed. Wait for the listing, or refresh.";
const PROGRESS_MS = 100;
/** A quicker load replaces the rows on screen without a blank moment. */
const PATIENCE_MS = 200;

function readingOf({ query }: PanelTable): Reading {
  return { format: query.format, options: query.options };
}

/** The rows so far, even while the listing runs. */
export function tableSoFar({ panelTable }: CurrentTable): PanelTable {
  if (!panelTable) throw new BinaryFileError(NOT_LISTED);
  return panelTable;
}

export function wholeTable(current: CurrentTable): PanelTable {
  if (current.status.phase !== "ready") throw new BinaryFileError(NOT_LISTED);
  return tableSoFar(current);
}

export function createCurrentTable(
  settings: SessionSettings,
  announce: (status: Status) => void,
): CurrentTable {
  const open = createOpener(settings);
  let status: Status = {
    source: settings.source,
    reading: settings.reading,
    phase: "listing",
    found: 0,
  };
  let panelTable: PanelTable | undefined;
  let loading: AbortController | undefined;
  let timer: NodeJS.Timeout | undefined;
  let lastId = 0;

  function update(changes: Partial<Status>, soon = false): void {
    status = { ...status, ...changes };
    if (soon) {
      timer ??= setTimeout(() => update({}), PROGRESS_MS);
      return;
    }
    clearTimeout(timer);
    timer = undefined;
    const findings = panelTable?.findings;
    status.findings = findings && { checked: findings.checked, counts: findings.counts };
    announce(status);
  }

  function show(next: PanelTable | undefined, changes: Partial<Status>): void {
    void panelTable?.close();
    panelTable = next;
    update({
      table: next && { ...next.info, id: ++lastId },
      failure: undefined,
      adjustment: undefined,
      changed: false,
      reading: next ? readingOf(next) : status.reading,
      ...changes,
    });
  }

  async function load(reading: Reading, refresh: boolean, first = false): Promise<void> {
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
        reading,
        refresh,
        first,
        before,
        signal: controller.signal,
        onFound: (found) => update({ found }, true),
        onPartial: ({ next, adjustment }) => show(next, { phase: "listing", adjustment }),
      });
      if (isLatest()) show(next, { phase: "ready", adjustment });
      else await next.close();
    } catch (error) {
      if (!isLatest()) return;
      if (isCancellation(error)) {
        clearOldRows();
        update({ phase: "stopped" });
      } else {
        const failure = { message: messageOf(error), fixes: fixesFor(error) };
        show(undefined, { reading, phase: "failed", failure });
      }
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
    update,
    load,
    stop: () => loading?.abort(),
  };
}
