// The long jobs of a panel. They belong to its process, so they go on while the tab is hidden.
import { BinaryFileError, isCancellation, messageOf } from "../core/base/errors";
import { joinPath } from "../core/base/locations";
import { formatCount } from "../core/base/words";
import { formatSummary, type ExportProgress, type ExportSummary } from "../core/export/summary";
import { asJob } from "../core/storage/port/waiting";
import type { Outcome, Status } from "../protocol/data";
import type { ExportRequest, ExportResult } from "./api";
import { relativeTo } from "./view/columns";
import type { PanelTable, View } from "./view/panelTable";
import { selectedRows } from "./view/views";

export interface Tasks {
  run(task: Task): Promise<Outcome | undefined>;
  export(view: View, request: ExportRequest): Promise<ExportResult>;
  /** Resolves once the task has cleaned up. False if there was none. */
  stop(): Promise<boolean>;
}

export type Report = (progress: ExportProgress) => void;

interface Task {
  title: string;
  ifCancelled: string;
  work(signal: AbortSignal, report: Report): Promise<Outcome | undefined>;
}

const MOST_DETAILS = 200;

export function limited(lines: string[]): string[] {
  if (lines.length <= MOST_DETAILS) return lines;
  const rest = `and ${formatCount(lines.length - MOST_DETAILS)} more, which the log lists`;
  return [...lines.slice(0, MOST_DETAILS), rest];
}

function exportOutcome(
  summary: ExportSummary,
  notes: string[],
  { loaded, base }: PanelTable,
): Outcome {
  const isOnDisk = !!loaded && !/^\w\w+:/.test(summary.path);
  return {
    failed: false,
    message: [formatSummary(summary), ...notes].join(" "),
    details: limited(summary.skipped.map(({ path, cause }) => `${path}: ${cause}`)),
    leftOut:
      summary.leftOut &&
      limited(
        summary.leftOut.map(({ path, detail }) => {
          const words = base ? detail.replace(joinPath(base, ""), "") : detail;
          return `${relativeTo(base, path)}: ${words}`;
        }),
      ),
    actions: isOnDisk ? ["open", "reveal"] : ["open"],
  };
}

function errorOutcome(error: unknown, ifCancelled: string): Outcome {
  if (isCancellation(error))
    return { failed: false, message: ifCancelled, details: [], actions: [] };
  const ofOneFile =
    error instanceof BinaryFileError &&
    /^FAILED_READ_FILE\.(NO_HINT|FILE_NOT_EXIST)/.test(error.errorClass ?? "");
  return {
    failed: true,
    message: messageOf(error),
    details: [],
    actions: ofOneFile ? ["skip-unreadable"] : [],
  };
}

export function createTasks(update: (changes: Partial<Status>, soon?: boolean) => void): Tasks {
  let running: { controller: AbortController; done: Promise<unknown> } | undefined;

  async function run({ title, ifCancelled, work }: Task): Promise<Outcome | undefined> {
    if (running)
      throw new BinaryFileError("Another job is running in this panel. Wait for it, or cancel it.");
    const controller = new AbortController();
    update({ task: { title, message: "", fraction: 0 }, outcome: undefined });
    const report: Report = (progress) => update({ task: { title, ...progress } }, true);
    const done = asJob(controller.signal, () => work(controller.signal, report)).catch(
      (error: unknown) => errorOutcome(error, ifCancelled),
    );
    running = { controller, done };
    const outcome = await done;
    running = undefined;
    update({ task: undefined, outcome });
    return outcome;
  }

  return {
    run,
    async export(view, { scope, selection, target }) {
      const onCluster = !view.panelTable.loaded;
      let summary: ExportSummary | undefined;
      const outcome = await run({
        title: onCluster ? "Exporting on Spark" : "Exporting",
        ifCancelled: onCluster
          ? "The Spark job was interrupted."
          : `The export was cancelled. ${target.path} is as it was.`,
        async work(signal, onProgress) {
          const selected = selectedRows(view, selection);
          const notes = new Set<string>();
          summary = await view.panelTable.export(view, scope, selected, target, {
            signal,
            onProgress,
            onNote: (note) => notes.add(note),
          });
          return exportOutcome(summary, [...notes], view.panelTable);
        },
      });
      return { outcome: outcome!, summary };
    },
    async stop() {
      if (!running) return false;
      const { controller, done } = running;
      controller.abort();
      await done;
      return true;
    },
  };
}
