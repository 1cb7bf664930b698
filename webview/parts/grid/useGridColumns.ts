// The table's columns, each with its width and its place.
import { useMemo } from "preact/hooks";
import { placeColumns, withRoomForLabels, type PlacedColumn } from "../../model/columns";
import type { Rows } from "../../model/rows";
import { store } from "../../state/store";
import { fittingWidth } from "../../state/widths";

const WIDEST_UNASKED = 420;

export interface GridColumn extends PlacedColumn {
  width: number;
  left: number;
  /** In a narrow panel the thumbnails stay at the right edge until the table is scrolled to them. */
  heldAtRightEdge: boolean;
}

export function totalWidth(columns: GridColumn[]): number {
  return columns.reduce((sum, { width }) => sum + width, 0);
}

export function useGridColumns(rows: Rows, viewportWidth: number): GridColumn[] {
  const { view } = rows;
  const { columns: arrangement, thumbnailSize } = store.state;
  const fitted = useMemo(
    () => view.columns.map((column) => Math.min(fittingWidth(rows, column), WIDEST_UNASKED)),
    [JSON.stringify(view.columns), thumbnailSize, rows.table],
  );

  const placed = placeColumns(view.columns, arrangement);
  const widths = withRoomForLabels(placed, fitted, viewportWidth);
  const columns: GridColumn[] = [];
  let left = 0;
  for (const column of placed) {
    const chosenWidth = arrangement.widths.find(([id]) => id === column.id)?.[1];
    const width = chosenWidth ?? widths[column.cell];
    columns.push({ ...column, width, left, heldAtRightEdge: false });
    left += width;
  }

  const held = columns.find(
    ({ look, pinned, left, width }) =>
      look === "pictures" && !pinned && left + width > viewportWidth && width < viewportWidth / 2,
  );
  if (held) held.heldAtRightEdge = true;
  return columns;
}

/** Scrolls sideways until neither the pinned columns nor the one at the right edge hide this one. */
export function revealColumn(scroller: HTMLElement, columns: GridColumn[], index: number): void {
  const { pinned, left, width } = columns[index];
  if (pinned) return;
  const coveredLeft = totalWidth(columns.filter((column) => column.pinned));
  const coveredRight = totalWidth(
    columns.slice(index + 1).filter((column) => column.heldAtRightEdge),
  );
  const least = left + width - (scroller.clientWidth - coveredRight);
  const most = left - coveredLeft;
  scroller.scrollLeft = Math.min(most, Math.max(scroller.scrollLeft, least));
}
