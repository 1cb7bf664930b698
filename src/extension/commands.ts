// What each command does, and the panels that are open.
import * as vscode from "vscode";
import { messageOf } from "../core/base/errors";
import type { PanelCommand } from "../protocol/commands";
import { newState, restoreState, type PanelState } from "../protocol/state";
import { attachPanel } from "./attachPanel";
import type { Environment } from "./environment";
import { createMemberFiles, MEMBER_SCHEME } from "./memberFiles";
import { VIEW_TYPE } from "./page";
import type { Panel } from "./panel";
import { pickFolder } from "./pickFolder";
import { pickPath } from "./pickPath";
import { withoutLinks } from "./plainText";
import { defaultOptions } from "./settings";

type Command = (...args: unknown[]) => Promise<void>;

export interface Commands extends Record<"open" | "openFolder" | "openPath" | "showLog", Command> {
  /** `target` is what a context menu in a panel passes. */
  forward(command: PanelCommand, target: unknown): void;
  restore(panel: vscode.WebviewPanel, saved: unknown): Promise<void>;
}

function pathOf(uri: vscode.Uri): string {
  if (uri.scheme === "file") return uri.fsPath;
  if (/^s3[an]?$/.test(uri.scheme)) return `${uri.scheme}://${uri.authority}${uri.path}`;
  throw new Error(`${uri.toString(true)} is not on a disk or in S3, so it cannot be read.`);
}

export function commandsFor(context: vscode.ExtensionContext): Commands {
  const log = vscode.window.createOutputChannel("Binary File Explorer", { log: true });
  const panels = new Set<Panel>();
  context.subscriptions.push(log, { dispose: () => panels.forEach((panel) => panel.stop()) });
  const members = createMemberFiles();
  const traits = { isReadonly: true, isCaseSensitive: true };
  context.subscriptions.push(
    members,
    vscode.workspace.registerFileSystemProvider(MEMBER_SCHEME, members, traits),
  );

  async function attach(view: vscode.WebviewPanel, state: PanelState): Promise<void> {
    const panel = await attachPanel(environment, view, state, () => panels.delete(panel));
    panels.add(panel);
  }

  const environment: Environment = {
    context,
    log,
    members,
    openPanel(source, reading) {
      const state = newState(source, defaultOptions(source));
      const view = vscode.window.createWebviewPanel(
        VIEW_TYPE,
        "Binary File Table",
        vscode.ViewColumn.Active,
      );
      return attach(view, reading ? { ...state, reading, undecided: false } : state);
    },
  };

  function reportingErrors(command: Command): Command {
    return async (...args) => {
      try {
        await command(...args);
      } catch (error) {
        const message = messageOf(error);
        log.error(message);
        void vscode.window.showErrorMessage(`Binary File Explorer: ${withoutLinks(message)}`);
      }
    };
  }

  /** The explorer passes the clicked item, and then all that are selected. */
  async function open(clicked?: unknown, selected?: unknown): Promise<void> {
    const given =
      Array.isArray(selected) && selected.length ? selected : [clicked, selected].flat();
    const uris = given.filter((uri) => uri instanceof vscode.Uri);
    const chosen = uris.length ? uris : await pickFolder();
    const paths = chosen.map(pathOf);
    if (paths.length) await environment.openPanel({ paths: [...new Set(paths)], literal: true });
  }

  return {
    open: reportingErrors(open),
    openFolder: reportingErrors(() => open()),
    openPath: reportingErrors(async (text) => {
      const source = await pickPath(context, typeof text === "string" ? text : undefined);
      if (source) await environment.openPanel(source);
    }),
    showLog: async () => log.show(),
    forward(command, target) {
      const { panel: id, column } = (target ?? {}) as { panel?: unknown; column?: unknown };
      const panel = [...panels].find((each) =>
        id === undefined ? each.view.active : each.id === id,
      );
      panel?.notify({
        kind: "command",
        command,
        column: typeof column === "string" ? column : undefined,
      });
    },
    async restore(view, saved) {
      const state = restoreState(saved);
      if (state) return attach(view, state);
      log.warn(
        `The panel "${view.title}" saved nothing that this version can read, so it was closed.`,
      );
      view.dispose();
    },
  };
}
