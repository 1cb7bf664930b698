// Quick picks that lead on to another question. `showQuickPick` closes between two, and the panel that then
// gets the focus back can close the second.
import * as vscode from "vscode";

interface Look {
  title: string;
  placeholder?: string;
  canSelectMany?: boolean;
}

export function pickItems<Item extends vscode.QuickPickItem>(
  items: readonly Item[],
  look: Look,
): Promise<readonly Item[] | undefined> {
  const picker = Object.assign(vscode.window.createQuickPick<Item>(), {
    ...look,
    items,
    ignoreFocusOut: true,
  });
  if (look.canSelectMany) picker.selectedItems = items.filter(({ picked }) => picked);
  return new Promise((resolve) => {
    picker.onDidAccept(() => {
      if (!picker.canSelectMany && !picker.selectedItems.length) return;
      resolve(picker.selectedItems);
      // By then the next question has taken its place.
      setImmediate(() => picker.dispose());
    });
    picker.onDidHide(() => {
      resolve(undefined);
      picker.dispose();
    });
    picker.show();
  });
}

export async function pickItem<Item extends vscode.QuickPickItem>(
  items: readonly Item[],
  title: string,
): Promise<Item | undefined> {
  return (await pickItems(items, { title }))?.[0];
}
