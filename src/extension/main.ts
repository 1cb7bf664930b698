import * as vscode from "vscode";
import { PANEL_COMMANDS } from "../protocol/commands";
import { VIEW_TYPE } from "./page";

/** Only registers. The rest of the extension is loaded when a command first runs. */
export function activate(context: vscode.ExtensionContext): void {
  const load = async () => (await import("./commands")).commandsFor(context);
  let loading: ReturnType<typeof load> | undefined;
  const commands = (): ReturnType<typeof load> => (loading ??= load());
  context.subscriptions.push(
    ...(["open", "openFolder", "openPath", "showLog"] as const).map((name) =>
      vscode.commands.registerCommand(`binaryFile.${name}`, async (...args: unknown[]) =>
        (await commands())[name](...args),
      ),
    ),
    ...PANEL_COMMANDS.map((name) =>
      vscode.commands.registerCommand(`binaryFile.${name}`, async (target: unknown) =>
        (await commands()).forward(name, target),
      ),
    ),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: async (panel, saved) => (await commands()).restore(panel, saved),
    }),
  );
}
