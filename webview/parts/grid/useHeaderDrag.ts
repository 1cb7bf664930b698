// A press on a header: a click sorts, a drag moves the column, and a drag of its edge resizes it.
import { useRef, useState } from "preact/hooks";
import { withMoved } from "../../model/columns";
import { change, store } from "../../state/store";
import { cycleSort, resize } from "./columnActions";
import type { GridColumn } from "./useGridColumns";

/** A press that moves less than this is a click. */
const DRAG_PIXELS = 6;

interface HeaderDrag {
  /** How far the header has been dragged. 0 only when it is not being dragged. */
  offset: number;
  handlers: Record<string, (event: PointerEvent) => void>;
}

/** The index of the header on which the one at `from` was dropped, or -1. Past the last counts as on it. */
function dropIndex({ currentTarget, clientX }: PointerEvent, from: number): number {
  const headers = [...(currentTarget as HTMLElement).parentElement!.children];
  return headers.findLastIndex((header, i) => {
    if (i === from) return false;
    const { left, right } = header.getBoundingClientRect();
    return left <= clientX && (i > from || right > clientX);
  });
}

export function useHeaderDrag(columns: GridColumn[], index: number): HeaderDrag {
  const column = columns[index];
  const press = useRef<{ x: number; width: number; resizing: boolean } | undefined>(undefined);
  const [offset, setOffset] = useState(0);

  function onPointerDown(event: PointerEvent): void {
    if (event.button) return;
    const target = event.target as HTMLElement;
    const resizing = target.classList.contains("resizer");
    press.current = { x: event.clientX, width: column.width, resizing };
    target.setPointerCapture(event.pointerId);
  }

  function onPointerMove({ clientX }: PointerEvent): void {
    if (!press.current) return;
    const moved = clientX - press.current.x;
    if (press.current.resizing) resize(column, press.current.width + moved);
    else if (offset || Math.abs(moved) > DRAG_PIXELS) setOffset(moved || 1);
  }

  function onPointerUp(event: PointerEvent): void {
    const pressed = press.current;
    press.current = undefined;
    setOffset(0);
    if (!pressed || pressed.resizing) return;
    if (Math.abs(event.clientX - pressed.x) <= DRAG_PIXELS) {
      if (!offset) cycleSort(column);
      return;
    }
    const to = dropIndex(event, index);
    if (to >= 0) change({ columns: withMoved(store.state.columns, columns, column.id, to) });
  }

  return { offset, handlers: { onPointerDown, onPointerMove, onPointerUp } };
}
