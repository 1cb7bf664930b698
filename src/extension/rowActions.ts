// What the context menu and the clipboard do with rows.
import { statSync } from "node:fs";
import * as vscode from "vscode";
import { insideOf, splitMemberPath } from "../core/base/archivePaths";
import { toLocation } from "../core/base/locations";
import type { Language } from "../core/base/query";
import { plural } from "../core/base/words";
import type { Handlers } from "../protocol/channel";
import type { HostApi } from "../protocol/methods";
import { countSelected } from "../protocol/selection";
import type { Environment } from "./environment";
import type { Panel } from "./panel";

const MOST_OPENED = 20;
const CODE_CHOICES: (vscode.QuickPickItem & { language: Language | "command" })[] = [
  { label: "Python", description: "PySpark", language: "python" },
  { label: "Scala", description: "Spark", language: "scala" },
  { label: "Java", description: "Spark", language: "java" },
  { label: "R", description: "SparkR", language: "r" },
  { label: "binaryfile command", description: "needs no Spark", language: "command" },
];

function localUri(path: string): vscode.Uri | undefined {
  return /^(file:)?\/|^[a-z]:[/\\]/i.test(path) ? vscode.Uri.file(toLocation(path)) : undefined;
}

/** Undefined also for a real folder whose name only looks like the inside of an archive. */
function archiveHolding(path: string): string | undefined {
  const archive = splitMemberPath(path)?.archive;
  const folder = archive && localUri(insideOf(archive));
  return folder && statSync(folder.fsPath, { throwIfNoEntry: false }) ? undefined : archive;
}

function fileOnDisk(path: string): vscode.Uri {
  const uri = archiveHolding(path) ? undefined : localUri(path);
  if (!uri)
    throw new Error(`${path} is not a file on this machine's disk. The detail pane shows it.`);
  return uri;
}

/** A member's name stays as it is, since resolving a `..` in it would name a file outside the archive. */
function copiedPath(path: string): string {
  if (!path.startsWith("file:")) return path;
  const inside = splitMemberPath(path);
  if (!inside) return localUri(path)!.fsPath;
  return `${insideOf(localUri(inside.archive)!.fsPath)}/${inside.member}`;
}

/** In VS Code's explorer if it shows the place, else in the system's. */
export async function reveal(uri: vscode.Uri): Promise<void> {
  if (vscode.workspace.getWorkspaceFolder(uri)) {
    await vscode.commands.executeCommand("revealInExplorer", uri);
    return;
  }
  if (vscode.env.remoteName)
    throw new Error(`${uri.fsPath} is outside the workspace, so the explorer cannot show it.`);
  await vscode.commands.executeCommand("revealFileInOS", uri);
}

async function copy(text: string, what: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage(`Copied ${what}`, 3000);
}

export function rowActions(
  { members }: Environment,
  panel: Panel,
): Handlers<
  Pick<HostApi, "open" | "reveal" | "copyPaths" | "copyRows" | "copyCode" | "listSkipped">
> {
  return {
    async open(picked) {
      const paths = await panel.call("pathsOf", { ...picked, most: MOST_OPENED });
      const copies = await panel.call("memberCopies", picked);
      const uris = paths.map((path, i) => {
        const bytes = copies[i];
        return bytes ? members.add(path, bytes) : fileOnDisk(path);
      });
      for (const uri of uris)
        await vscode.commands.executeCommand("vscode.open", uri, { preview: uris.length === 1 });
    },
    async reveal(picked) {
      const [path] = await panel.call("pathsOf", { ...picked, most: 1 });
      await reveal(fileOnDisk(archiveHolding(path) ?? path));
    },
    async copyPaths(picked) {
      const paths = await panel.call("pathsOf", { ...picked, most: Infinity });
      await copy(paths.map(copiedPath).join("\n"), plural(paths.length, "path"));
    },
    async copyRows(rows) {
      const text = await panel.call("spreadsheetText", rows);
      await copy(text, plural(countSelected(rows.selection), "row"));
    },
    async copyCode({ view }) {
      const choice = await vscode.window.showQuickPick(CODE_CHOICES, {
        title: "Copy as Code",
        placeHolder: "The code gives the rows on screen",
      });
      if (!choice) return;
      const code = await panel.call("code", { view, language: choice.language });
      await copy(code, `the query (${choice.label})`);
    },
    async listSkipped(params) {
      const content = await panel.call("skippedText", params);
      const document = await vscode.workspace.openTextDocument({ content });
      await vscode.window.showTextDocument(document);
    },
  };
}
