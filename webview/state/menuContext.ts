import { store } from "./store";

/** The value of `data-vscode-context`, which chooses a native context menu. */
export function menuContext(section: "row" | "column", more: object = {}): string {
  return JSON.stringify({
    webviewSection: section,
    panel: store.panel,
    comparable: !!store.status.table?.checkable,
    preventDefaultContextMenuItems: true,
    ...more,
  });
}
