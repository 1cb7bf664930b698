import * as vscode from "vscode";
import { findDataFolders } from "./dataFolders";
import { withoutIcons } from "./plainText";

type Item = vscode.QuickPickItem & { uri?: vscode.Uri };

const REDRAW_MS = 300;
const BROWSE: Item = { label: "$(folder-opened) Browse…", alwaysShow: true };

function excludedIn({ uri }: vscode.WorkspaceFolder): string[] {
  const patterns = vscode.workspace.getConfiguration("files", uri).get<object>("exclude") ?? {};
  return Object.entries(patterns).flatMap(([pattern, on]) =>
    on === true ? pattern.replace(/^\.?\/|\/$/g, "") : [],
  );
}

async function findItems(isWanted: () => boolean, show: (items: Item[]) => void): Promise<void> {
  const roots = vscode.workspace.workspaceFolders ?? [];
  const items: Item[] = [];
  let shownAt = 0;
  for (const root of roots) {
    for await (const folder of findDataFolders(root.uri.fsPath, excludedIn(root))) {
      if (!isWanted()) return;
      items.push({
        label: `$(folder) ${withoutIcons(folder || root.name)}`,
        description: roots.length > 1 ? withoutIcons(root.name) : undefined,
        uri: vscode.Uri.joinPath(root.uri, folder),
      });
      if (Date.now() - shownAt < REDRAW_MS) continue;
      shownAt = Date.now();
      show(items);
    }
  }
  if (isWanted()) show(items);
}

/** The list fills while it is open. Empty if the user backs out. */
export async function pickFolder(): Promise<vscode.Uri[]> {
  const pick = vscode.window.createQuickPick<Item>();
  Object.assign(pick, {
    title: "Open as Binary File Table",
    placeholder: "A data folder of this workspace",
    busy: true,
    items: [BROWSE],
  });
  let open = true;

  function show(items: Item[]): void {
    pick.items = [...items, BROWSE];
  }

  async function fill(): Promise<void> {
    await findItems(() => open, show);
    if (open) pick.busy = false;
  }

  const picked = await new Promise<Item | undefined>((resolve, reject) => {
    pick.onDidAccept(() => resolve(pick.selectedItems[0]));
    pick.onDidHide(() => resolve(undefined));
    pick.show();
    fill().catch(reject);
  }).finally(() => {
    open = false;
    pick.dispose();
  });
  if (picked !== BROWSE) return picked ? [picked.uri!] : [];
  const browsed = await vscode.window.showOpenDialog({
    title: "Open as Binary File Table",
    canSelectFolders: true,
    canSelectFiles: false,
    canSelectMany: true,
  });
  return browsed ?? [];
}
