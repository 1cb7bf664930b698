import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { runCommand } from "../../state/commands";
import { menuContext } from "../../state/cursor";
import { isBinary, withMoved, withWidth, type PlacedColumn } from "../../model/columns";
import type { Rows } from "../../model/rows";
import { change, rearrange, store } from "../../state/store";
import { Icon } from "../toolkit";

/** A press that moves less than this is a click. */
const DRAG_PIXELS = 6;

/** Ascending, then descending, then the table's own order. */
export function cycleSort({ id, sortable }: PlacedColumn): void {
  const { sort } = store.state;
  if (sortable)
    rearrange({
      sort:
        sort?.column !== id
          ? { column: id, descending: false }
          : sort.descending
            ? undefined
            : { column: id, descending: true },
    });
}

export function resize({ id }: PlacedColumn, width: number): void {
  change({ columns: withWidth(store.state.columns, id, width) });
}

interface HeaderCellProps {
  rows: Rows;
  placed: PlacedColumn[];
  index: number;
  width: number;
  /** What every cell of the column has. */
  shared: JSX.HTMLAttributes<HTMLDivElement>;
}

export function HeaderCell({ rows, placed, index, width, shared }: HeaderCellProps): JSX.Element {
  const column = placed[index];
  const { id, title, type, partition, pinned, sortable } = column;
  const sort = store.state.sort?.column === id ? store.state.sort : undefined;
  const press = useRef<{ x: number; width: number; resizing: boolean } | undefined>(undefined);
  const [dragged, setDragged] = useState(0);

  function onPointerDown(event: PointerEvent): void {
    if (event.button) return;
    const target = event.target as HTMLElement;
    press.current = { x: event.clientX, width, resizing: target.classList.contains("resizer") };
    target.setPointerCapture(event.pointerId);
  }

  function onPointerMove({ clientX }: PointerEvent): void {
    if (!press.current) return;
    const moved = clientX - press.current.x;
    if (press.current.resizing) resize(column, press.current.width + moved);
    else if (dragged || Math.abs(moved) > DRAG_PIXELS) setDragged(moved || 1);
  }

  function onPointerUp(event: PointerEvent): void {
    const pressed = press.current;
    press.current = undefined;
    setDragged(0);
    if (!pressed || pressed.resizing) return;
    if (Math.abs(event.clientX - pressed.x) <= DRAG_PIXELS)
      return dragged ? undefined : cycleSort(column);
    const headers = [...(event.currentTarget as HTMLElement).parentElement!.children];
    const to = headers.findLastIndex(
      (header, i) =>
        i !== index &&
        header.getBoundingClientRect().left <= event.clientX &&
        (i > index || header.getBoundingClientRect().right > event.clientX),
    );
    if (to >= 0) change({ columns: withMoved(store.state.columns, placed, id, to) });
  }

  return (
    <div
      {...shared}
      role="columnheader"
      aria-sort={
        sortable ? (sort ? (sort.descending ? "descending" : "ascending") : "none") : undefined
      }
      title={`${title}: ${type}${partition ? ", from the folders' names" : ""}${sortable && isBinary(column) ? "\nSorts by size" : ""}`}
      data-vscode-context={menuContext("column", { column: id, pinned })}
      data-dragged={!!dragged}
      onPointerDown={onPointerDown}
      onPointerMove={onPointerMove}
      onPointerUp={onPointerUp}
    >
      <span class="heading" style={{ translate: `${dragged}px` }}>
        <span class="title">
          {pinned && <Icon name="pinned" />}
          {partition && <Icon name="folder" />}
          <span class="clipped">{title}</span>
          {sort && <Icon name={sort.descending ? "arrow-down" : "arrow-up"} />}
        </span>{" "}
        <span class="type clipped">{type}</span>
      </span>
      <span class="resizer" onDblClick={() => runCommand("fitColumn", rows, id)} />
    </div>
  );
}
