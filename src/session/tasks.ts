// The long jobs of a panel. They belong to its process, so they go on while the tab is hidden.
import { BinaryFileError, isCancellation, messageOf } from "../core/base/errors";
import { formatCount, plural } from "../core/base/words";
import { formatSummary, type ExportProgress, type ExportSummary } from "../core/export/summary";
import type { Outcome, Status } from "../protocol/data";
import type { ExportRequest, ProcessApi } from "./api";
import type { Dataset, View } from "./dataset";
import { runCheck } from "./findings";
import { selectedRows } from "./views";

export interface Tasks {
  export(view: View, request: ExportRequest): Promise<ReturnType<ProcessApi["runExport"]>>;
  check(dataset: Dataset): Promise<void>;
  /** Resolves once the task has cleaned up. False if there was none. */
  stop(): Promise<boolean>;
}

const MOST_DETAILS = 200;

function limited(lines: string[]): string[] {
  return lines.length > MOST_DETAILS
    ? [
        ...lines.slice(0, MOST_DETAILS),
        `and ${formatCount(lines.length - MOST_DETAILS)} more, which the log lists`,
      ]
    : lines;
}

export function createTasks(update: (changes: Partial<Status>, soon?: boolean) => void): Tasks {
  let running: { controller: AbortController; done: Promise<unknown> } | undefined;

  async function run(
    title: string,
    work: (
      signal: AbortSignal,
      report: (progress: ExportProgress) => void,
    ) => Promise<Outcome | undefined>,
    cancelled: string,
  ): Promise<Outcome | undefined> {
    if (running)
      throw new BinaryFileError("Another job is running in this panel. Wait for it, or cancel it.");
    const controller = new AbortController();
    update({ task: { title, message: "", fraction: 0 }, outcome: undefined });
    const done = work(controller.signal, (progress) =>
      update({ task: { title, ...progress } }, true),
    ).catch((error: unknown): Outcome => {
      if (isCancellation(error))
        return { failed: false, message: cancelled, details: [], actions: [] };
      const ofOneFile =
        error instanceof BinaryFileError &&
        /^FAILED_READ_FILE\.(NO_HINT|FILE_NOT_EXIST)/.test(error.errorClass ?? "");
      return {
        failed: true,
        message: messageOf(error),
        details: [],
        actions: ofOneFile ? ["skip-unreadable"] : [],
      };
    });
    running = { controller, done };
    const outcome = await done;
    running = undefined;
    update({ task: undefined, outcome });
    return outcome;
  }

  return {
    async export(view, { scope, selection, target }) {
      let summary: ExportSummary | undefined;
      const outcome = await run(
        view.dataset.loaded ? "Exporting" : "Exporting on Spark",
        async (signal, onProgress) => {
          summary = await view.dataset.export(view, scope, selectedRows(view, selection), target, {
            signal,
            onProgress,
          });
          return {
            failed: false,
            message: formatSummary(summary),
            details: limited(summary.skipped.map(({ path, cause }) => `${path}: ${cause}`)),
            actions:
              view.dataset.loaded && !/^\w\w+:/.test(summary.path) ? ["open", "reveal"] : ["open"],
          };
        },
        view.dataset.loaded
          ? `The export was cancelled. ${target.path} is as it was.`
          : "The Spark job was interrupted.",
      );
      return { outcome: outcome!, summary };
    },
    async check(dataset) {
      await run(
        "Checking files",
        async (signal, report) => {
          if (!dataset.loaded)
            throw new BinaryFileError(
              "Checking needs files that this machine can read, so it cannot run on a cluster.",
            );
          const onProgress = ({ files, totalFiles }: { files: number; totalFiles: number }): void =>
            report({
              fraction: files / totalFiles,
              message: `${formatCount(files)} of ${plural(totalFiles, "file")}`,
            });
          const { unlisted } = (dataset.findings = await runCheck(dataset.loaded, dataset.base, {
            signal,
            onProgress,
          }));
          return unlisted.length
            ? {
                failed: true,
                message: "Some files or folders could not be listed, so they were not checked.",
                details: unlisted.slice(0, MOST_DETAILS),
                actions: [],
              }
            : undefined;
        },
        "The check was cancelled.",
      );
    },
    async stop() {
      running?.controller.abort();
      return running ? running.done.then(() => true) : false;
    },
  };
}
