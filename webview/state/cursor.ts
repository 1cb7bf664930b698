// Moving and selecting, the same in the table and the gallery.
import { isSelected, span, toggle, union } from "../../src/protocol/selection";
import { runCommand } from "./commands";
import type { Rows } from "../model/rows";
import { clamp } from "../model/scroll";
import { change, store } from "./store";

interface Modifiers {
  shiftKey?: boolean;
  ctrlKey?: boolean;
  metaKey?: boolean;
}

/** Where a range made with Shift starts. */
let anchor: { view: number; position: number } | undefined;

export function moveCursor(
  { view }: Rows,
  to: number,
  { shiftKey, ctrlKey, metaKey }: Modifiers = {},
): void {
  const { cursor, selection } = store.state;
  const position = clamp(to, 0, view.rowCount - 1);
  const adding = ctrlKey || metaKey;
  if (!shiftKey || anchor?.view !== view.id)
    anchor = { view: view.id, position: shiftKey ? cursor : position };
  store.moves++;
  const range = span(anchor.position, position);
  change({
    cursor: position,
    selection: !adding ? range : shiftKey ? union(selection, range) : toggle(selection, position),
  });
}

/** Handlers for one row or tile. A right click inside the selection keeps it. */
export function pointerHandlers(
  rows: Rows,
  position: number,
): Record<string, (event: MouseEvent) => void> {
  return {
    onClick: (event) => moveCursor(rows, position, event),
    onDblClick: () => change({ detailOpen: true }),
    onContextMenu: () =>
      isSelected(store.state.selection, position)
        ? change({ cursor: position })
        : moveCursor(rows, position),
  };
}

/** `steps` gives the position that each arrow or page key leads to. False if the key means nothing here. */
export function handleRowKey(
  event: KeyboardEvent,
  rows: Rows,
  steps: Record<string, number | undefined>,
): boolean {
  const { key, shiftKey, altKey } = event;
  const { cursor, selection, detailOpen } = store.state;
  const { rowCount } = rows.view;
  const command = event.ctrlKey || event.metaKey;
  const target = steps[key] ?? { Home: 0, End: rowCount - 1 }[key];
  if (altKey || (command && key.startsWith("Page"))) return false;
  if (target !== undefined && command && key.startsWith("Arrow")) {
    store.moves++;
    change({ cursor: clamp(target, 0, rowCount - 1) });
  } else if (target !== undefined) moveCursor(rows, target, { shiftKey });
  else if (key === " ") moveCursor(rows, cursor, { ctrlKey: true });
  else if (key === "Enter" && command) runCommand("openRows", rows);
  else if (key === "Enter") change({ detailOpen: true });
  else if (key === "Escape" && (detailOpen || selection.length))
    change(detailOpen ? { detailOpen: false } : { selection: [] });
  else if (command && !shiftKey && key === "a") change({ selection: [[0, rowCount]] });
  else if (command && !shiftKey && key === "c") runCommand("copyRows", rows);
  else return false;
  return true;
}

/** Keeps a key that the panel has used from VS Code's own shortcuts. */
export function consume(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}

/** The value of `data-vscode-context`, which chooses a native context menu. */
export function menuContext(section: "row" | "column", more: object = {}): string {
  return JSON.stringify({
    webviewSection: section,
    panel: store.panel,
    preventDefaultContextMenuItems: true,
    ...more,
  });
}
