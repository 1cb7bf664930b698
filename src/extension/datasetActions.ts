// What the editor of a dataset's choices leaves to the host.
import * as vscode from "vscode";
import { toLocation } from "../core/base/locations";
import { optionValue, withOptions } from "../core/base/query";
import { ARCHIVE_OPTIONS } from "../core/scan/options";
import type { Handlers } from "../protocol/channel";
import type { HostApi } from "../protocol/methods";
import type { PanelSource, Reading } from "../protocol/state";
import type { OfferedLabels } from "./offeredLabels";
import type { Panel } from "./panel";
import { defaultOptions, saveReading } from "./settings";

/** The reader options that a guess may set. */
const GUESSED_OPTIONS = [
  "recursiveFileLookup",
  "ignoreInvalidPartitionPaths",
  "ignoredPathSegmentRegex",
];

/** The user's own options stay. So do open archives when guessing again, as the user may have opened them. */
function withoutGuesses(
  { format, options }: Reading,
  source: PanelSource,
  guess: boolean,
): Reading {
  const defaults = defaultOptions(source);
  const names = guess ? GUESSED_OPTIONS : [...GUESSED_OPTIONS, ...Object.keys(ARCHIVE_OPTIONS)];
  const restored = names.map((name) => [name, optionValue(defaults, name) ?? null] as const);
  return { format, options: withOptions(options, Object.fromEntries(restored)) };
}

async function browseLabels({ paths: [path] }: PanelSource): Promise<string[]> {
  const uris = await vscode.window.showOpenDialog({
    title: "Choose a Label File",
    openLabel: "Choose",
    canSelectMany: true,
    defaultUri: /^\w\w+:/.test(path) ? undefined : vscode.Uri.file(path),
  });
  return (uris ?? []).map(({ fsPath }) => toLocation(fsPath));
}

export function datasetActions(
  panel: Panel,
  offered: OfferedLabels,
): Handlers<Pick<HostApi, "startOver" | "tryChoices" | "browseLabels" | "saveChoices">> {
  return {
    startOver({ guess }) {
      const { reading, source } = panel.status;
      return panel.call("read", {
        reading: withoutGuesses(reading, source, guess),
        refresh: false,
        guess,
      });
    },
    async tryChoices(params, signal) {
      const trial = await panel.call("tryChoices", params, signal);
      offered.offer(trial.candidates);
      return trial;
    },
    async browseLabels() {
      const paths = await browseLabels(panel.status.source);
      offered.offer(paths);
      return paths;
    },
    async saveChoices({ reading }) {
      await saveReading(panel.status.source, reading);
      vscode.window.setStatusBarMessage("Saved in the setting binaryFile.datasets", 5000);
    },
  };
}
