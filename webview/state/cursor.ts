// Moving and selecting, the same in the table and the gallery.
import { isSelected, span, toggle, union } from "../../src/protocol/selection";
import { clamp } from "../model/numbers";
import type { Rows } from "../model/rows";
import { runCommand } from "./commands";
import { holdsCtrlOrCmd, type Modifiers } from "./events";
import { change, store } from "./store";

/** Where a range made with Shift starts. */
let anchor: { view: number; position: number } | undefined;

export function moveCursor({ view }: Rows, to: number, modifiers: Modifiers = {}): void {
  const { cursor, selection } = store.state;
  const { shiftKey } = modifiers;
  const position = clamp(to, 0, view.rowCount - 1);
  if (!shiftKey || anchor?.view !== view.id)
    anchor = { view: view.id, position: shiftKey ? cursor : position };
  let selected = span(anchor.position, position);
  if (holdsCtrlOrCmd(modifiers))
    selected = shiftKey ? union(selection, selected) : toggle(selection, position);
  store.moves++;
  change({ cursor: position, selection: selected });
}

function moveWithoutSelecting({ view }: Rows, to: number): void {
  store.moves++;
  change({ cursor: clamp(to, 0, view.rowCount - 1) });
}

/** Handlers for one row or tile. A right click inside the selection keeps it. */
export function pointerHandlers(
  rows: Rows,
  position: number,
): Record<string, (event: MouseEvent) => void> {
  return {
    onClick: (event) => moveCursor(rows, position, event),
    onDblClick: () => change({ detailOpen: true }),
    onContextMenu() {
      if (isSelected(store.state.selection, position)) change({ cursor: position });
      else moveCursor(rows, position);
    },
  };
}

/** `targets` gives the position that each arrow or page key leads to. False if the key means nothing here. */
export function handleRowKey(
  event: KeyboardEvent,
  rows: Rows,
  targets: Record<string, number | undefined>,
): boolean {
  const { key, shiftKey, altKey } = event;
  const { cursor, selection, detailOpen } = store.state;
  const { rowCount } = rows.view;
  const ctrlOrCmd = holdsCtrlOrCmd(event);
  if (altKey || (ctrlOrCmd && key.startsWith("Page"))) return false;

  const target = targets[key] ?? { Home: 0, End: rowCount - 1 }[key];
  if (target !== undefined) {
    if (ctrlOrCmd && key.startsWith("Arrow")) moveWithoutSelecting(rows, target);
    else moveCursor(rows, target, { shiftKey });
    return true;
  }

  if (key === " ") moveCursor(rows, cursor, { ctrlKey: true });
  else if (key === "Enter" && ctrlOrCmd) runCommand("openRows", rows);
  else if (key === "Enter") change({ detailOpen: true });
  else if (key === "Escape" && detailOpen) change({ detailOpen: false });
  else if (key === "Escape" && selection.length) change({ selection: [] });
  else if (key === "a" && ctrlOrCmd && !shiftKey) change({ selection: [[0, rowCount]] });
  else if (key === "c" && ctrlOrCmd && !shiftKey) runCommand("copyRows", rows);
  else return false;
  return true;
}
