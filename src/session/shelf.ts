// Holds a panel's current dataset, and keeps its status true to it.
import { isCancellation, messageOf } from "../core/base/errors";
import type { Status } from "../protocol/data";
import type { Reading } from "../protocol/state";
import { fixesFor } from "./adjust";
import type { SessionSettings } from "./api";
import type { Dataset } from "./dataset";
import { createLoader } from "./loader";
import { localDataset } from "./localDataset";

export interface Shelf {
  readonly dataset: Dataset | undefined;
  readonly status: Status;
  /** `soon` lets frequent changes, such as progress, share one message. */
  update(changes: Partial<Status>, soon?: boolean): void;
  /** `first` lets the settings choose a format and options. Never rejects: a failure becomes the status. */
  load(reading: Reading, refresh: boolean, first?: boolean): Promise<void>;
  stop(): void;
}

const PROGRESS_MS = 100;
/** A quicker load replaces the rows on screen without a blank moment. */
const PATIENCE_MS = 200;

/** True after an option that only changes how the files of one listing are shown. */
function hasSameFiles(a: Dataset, b: Dataset): boolean {
  const [{ files }, { files: others, rowPerFile }] = [a.loaded!.table, b.loaded!.table];
  return (
    rowPerFile &&
    files.entries === others.entries &&
    files.rows.length === others.rows.length &&
    files.rows.every((entry, row) => entry === others.rows[row])
  );
}

export function createShelf(settings: SessionSettings, announce: (status: Status) => void): Shelf {
  const { source, connection } = settings;
  const loadLocally = createLoader(source);
  let status: Status = { source, reading: settings.reading, phase: "listing", found: 0 };
  let dataset: Dataset | undefined;
  let loading: AbortController | undefined;
  let timer: NodeJS.Timeout | undefined;
  let lastId = 0;

  function update(changes: Partial<Status>, soon = false): void {
    status = { ...status, ...changes };
    if (soon) return void (timer ??= setTimeout(() => update({}), PROGRESS_MS));
    clearTimeout(timer);
    timer = undefined;
    const findings = dataset?.findings;
    status.findings = findings && { checked: findings.checked, counts: findings.counts };
    announce(status);
  }

  function show(next: Dataset | undefined, changes: Partial<Status>): void {
    void dataset?.close();
    dataset = next;
    const reading = next && { reading: { format: next.query.format, options: next.query.options } };
    update({
      table: next && { ...next.info, id: ++lastId },
      failure: undefined,
      adjustment: undefined,
      changed: false,
      ...reading,
      ...changes,
    });
  }

  return {
    get dataset() {
      return dataset;
    },
    get status() {
      return status;
    },
    update,
    stop: () => loading?.abort(),
    async load(reading, refresh, first = false) {
      loading?.abort();
      const controller = (loading = new AbortController());
      const { signal } = controller;
      const isCurrent = (): boolean => loading === controller;
      const before = dataset;
      const clear = (): void =>
        void (isCurrent() && dataset === before && show(undefined, { reading, phase: "listing" }));
      const patience = setTimeout(clear, PATIENCE_MS);
      status = { ...status, found: 0 };
      try {
        let [next, adjustment]: [Dataset?, string?] = [];
        if (connection)
          next = await (
            await import("./remoteDataset")
          ).remoteDataset({ ...source, ...reading }, connection, signal);
        else {
          const { loaded, note } = await loadLocally({
            reading,
            refresh,
            signal,
            detectFormat: first && settings.detectFormat,
            adjustOptions: first && settings.adjustOptions,
            onFound: (found) => update({ found }, true),
            onPartial: ({ loaded, note }) =>
              show(localDataset(loaded, false), { phase: "listing", adjustment: note }),
          });
          [next, adjustment] = [localDataset(loaded, true), note];
          if (before?.findings && hasSameFiles(before, next)) next.findings = before.findings;
        }
        if (isCurrent()) show(next, { phase: "ready", adjustment });
        else await next.close();
      } catch (error) {
        if (!isCurrent()) return;
        if (!isCancellation(error))
          return show(undefined, {
            reading,
            phase: "failed",
            failure: { message: messageOf(error), fixes: fixesFor(error) },
          });
        clear();
        update({ phase: "stopped" });
      } finally {
        clearTimeout(patience);
      }
    },
  };
}
