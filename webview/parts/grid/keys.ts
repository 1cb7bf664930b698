// What each key does in the table.
import { clamp } from "../../model/numbers";
import type { Rows } from "../../model/rows";
import { runCommand } from "../../state/commands";
import { handleRowKey } from "../../state/cursor";
import { holdsCtrlOrCmd } from "../../state/events";
import { store } from "../../state/store";
import { cycleSort, resize } from "./columnActions";
import type { GridColumn } from "./useGridColumns";
import { HEADER, type GridFocus } from "./useGridFocus";

const RESIZE_STEP = 16;
const ARROW_STEPS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1 };

interface KeyContext {
  rows: Rows;
  columns: GridColumn[];
  focus: GridFocus;
  cursor: number;
  /** How far Page Up and Page Down go. */
  rowsOnScreen: number;
}

/** Enter and Space sort. Shift and an arrow resize the column, or with Ctrl move it. */
function handleHeaderKey(event: KeyboardEvent, { rows, columns, focus }: KeyContext): boolean {
  const column = columns[focus.column];
  if (event.key === "Enter" || event.key === " ") {
    cycleSort(column);
    return true;
  }
  const step = ARROW_STEPS[event.key];
  if (!step || !event.shiftKey) return false;
  focus.set({ columnId: column.id });
  if (holdsCtrlOrCmd(event))
    runCommand(step < 0 ? "moveColumnLeft" : "moveColumnRight", rows, column.id);
  else resize(column, column.width + step * RESIZE_STEP);
  return true;
}

function handleSidewaysKey(event: KeyboardEvent, { columns, focus }: KeyContext): boolean {
  const last = columns.length - 1;
  const targets: Record<string, number | undefined> = {
    ArrowLeft: focus.column - 1,
    ArrowRight: focus.column + 1,
    Home: 0,
    End: last,
  };
  const target = targets[event.key];
  if (target === undefined || holdsCtrlOrCmd(event)) return false;
  focus.set({ columnId: columns[clamp(target, 0, last)].id });
  return true;
}

function handleBodyKey(event: KeyboardEvent, context: KeyContext): boolean {
  const { rows, focus, cursor, rowsOnScreen } = context;
  if (event.key === "ArrowUp" && focus.row <= 0 && !event.shiftKey) {
    focus.set({ onHeader: true });
    return true;
  }
  // The first press selects the cursor's own row.
  const entering = focus.row === HEADER || !store.state.selection.length;
  const handled = handleRowKey(event, rows, {
    ArrowUp: cursor - 1,
    ArrowDown: entering ? cursor : cursor + 1,
    PageUp: cursor - rowsOnScreen,
    PageDown: cursor + rowsOnScreen,
  });
  if (handled) focus.set({ onHeader: false });
  return handled;
}

/** False if the key means nothing here. */
export function handleGridKey(event: KeyboardEvent, context: KeyContext): boolean {
  if (event.altKey) return false;
  if (context.focus.row === HEADER && handleHeaderKey(event, context)) return true;
  return handleSidewaysKey(event, context) || handleBodyKey(event, context);
}
