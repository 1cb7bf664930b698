import * as vscode from "vscode";
import { PANEL_COMMANDS } from "../protocol/commands";
import type { Commands } from "./commands";
import { VIEW_TYPE } from "./page";

/** Only registers. The rest of the extension is loaded when a command first runs. */
export function activate(context: vscode.ExtensionContext): void {
  let loading: Promise<Commands> | undefined;

  function loadCommands(): Promise<Commands> {
    loading ??= import("./commands").then(({ commandsFor }) => commandsFor(context));
    return loading;
  }

  function register(name: string, run: (commands: Commands, args: unknown[]) => unknown): void {
    const handler = async (...args: unknown[]): Promise<unknown> => run(await loadCommands(), args);
    context.subscriptions.push(vscode.commands.registerCommand(`binaryFile.${name}`, handler));
  }

  for (const name of ["open", "openFolder", "openPath", "showLog"] as const)
    register(name, (commands, args) => commands[name](...args));
  for (const name of PANEL_COMMANDS)
    register(name, (commands, [target]) => commands.forward(name, target));
  context.subscriptions.push(
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      async deserializeWebviewPanel(panel, saved) {
        const commands = await loadCommands();
        await commands.restore(panel, saved);
      },
    }),
  );
}
