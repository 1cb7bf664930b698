// Runs an export that the page asks for, and the buttons of its outcome.
import * as vscode from "vscode";
import { FORMATS, type ExportFormat, type Format } from "../core/base/formats";
import type { ExportTarget } from "../core/base/query";
import type { Handlers } from "../protocol/channel";
import type { HostApi } from "../protocol/methods";
import type { ExportRequest } from "../session/api";
import type { Environment } from "./environment";
import { askExport } from "./exportQuestions";
import type { Panel } from "./panel";
import { withoutLinks } from "./plainText";
import { reveal } from "./rowActions";

/** An export with no reader of its own name is Parquet files. */
function readerOf(format: ExportFormat): Format {
  return FORMATS.find((reader) => reader === format) ?? "parquet";
}

export function exportActions(
  { log, openPanel }: Environment,
  panel: Panel,
): Handlers<Pick<HostApi, "export" | "followOutcome">> {
  let last: ExportRequest | undefined;

  async function run(request: ExportRequest): Promise<void> {
    last = request;
    const { outcome, summary } = await panel.call("runExport", request);
    if (outcome.failed) log.error(outcome.message);
    else log.info(outcome.message);
    if (summary?.skipped.length)
      log.warn(summary.skipped.map(({ path, cause }) => `Skipped ${path}: ${cause}`).join("\n"));
    if (summary?.leftOut?.length)
      log.info(summary.leftOut.map(({ path, detail }) => `Left out ${path}: ${detail}`).join("\n"));
    if (panel.view.visible) return;
    const show = outcome.failed
      ? vscode.window.showErrorMessage
      : vscode.window.showInformationMessage;
    const clicked = await show(withoutLinks(outcome.message), "Show Panel");
    if (clicked) panel.view.reveal();
  }

  function open({ path, format }: ExportTarget): Promise<void> {
    // Spark would take a dataset's card for Parquet, and so would the code that is copied from the panel.
    const isDataset = format === "huggingface" && !/\.parquet$/i.test(path);
    const options: Record<string, string> = isDataset ? { pathGlobFilter: "*.parquet" } : {};
    return openPanel(
      { paths: [path], literal: true, remote: panel.status.source.remote },
      { format: readerOf(format), options },
    );
  }

  return {
    async export(params) {
      const request = await askExport(panel, params);
      if (request) await run(request);
    },
    async followOutcome({ action }) {
      if (!last) return;
      if (action === "open") await open(last.target);
      else if (action === "reveal") await reveal(vscode.Uri.file(last.target.path));
      else await run({ ...last, target: { ...last.target, skipUnreadable: true } });
    },
  };
}
