import { homedir } from "node:os";
import * as vscode from "vscode";
import { isClusterPath, toLocation } from "../core/base/locations";
import type { PanelSource } from "../protocol/state";
import { pickConnection } from "./connections";

const LAST_PATH = "lastPath";

/** A relative path starts at the workspace folder, and `~` at home. */
export function completePath(text: string): string {
  const cwd = vscode.workspace.workspaceFolders?.[0].uri.fsPath ?? homedir();
  return toLocation(
    text.replace(/^~(?=$|[/\\])/, () => homedir()),
    { windows: process.platform === "win32", cwd },
  );
}

/** Asks, unless `given`. A path that only a cluster can read goes on to ask which. */
export async function pickPath(
  context: vscode.ExtensionContext,
  given?: string,
): Promise<PanelSource | undefined> {
  const typed =
    given ??
    (await vscode.window.showInputBox({
      title: "Open Path or Glob",
      value: context.workspaceState.get<string>(LAST_PATH),
      placeHolder: "data/year=*/*.jpg, s3://bucket/photos or hdfs://host/scans",
      prompt: "A file, a folder or a glob, as Spark's load() takes it",
      ignoreFocusOut: true,
    }));
  const text = typed?.trim().replace(/^(["'])(.*)\1$/, "$2");
  if (!text) return undefined;
  await context.workspaceState.update(LAST_PATH, text);
  if (!isClusterPath(text)) return { paths: [completePath(text)], literal: false };
  const connection = await pickConnection(context, false);
  return connection && { paths: [text], literal: false, ...connection };
}
