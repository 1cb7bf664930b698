// The table. Only the rows on screen exist in the page.
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { useRowsBetween } from "../../hooks/useRows";
import { useSize } from "../../hooks/useSize";
import { useVirtualScroll, type Lines } from "../../hooks/useVirtualScroll";
import { mayShowPictures } from "../../model/columns";
import { clamp, range } from "../../model/numbers";
import type { Rows } from "../../model/rows";
import { consume } from "../../state/events";
import { menuContext } from "../../state/menuContext";
import { store } from "../../state/store";
import { columnMenu } from "./columnActions";
import { bodyRow, HEADER_HEIGHT, headerRow } from "./gridRows";
import { handleGridKey } from "./keys";
import { revealColumn, totalWidth, useGridColumns } from "./useGridColumns";
import { HEADER, useGridFocus } from "./useGridFocus";

const TEXT_ROW_HEIGHT = 26;
const PICTURE_MARGIN = 8;
const SPARE_ROWS = 3;

function evenLines(rowCount: number, lineHeight: number): Lines {
  return {
    height: rowCount * lineHeight,
    covered: HEADER_HEIGHT,
    lineHeight,
    positionAt: (offset) => Math.floor(offset / lineHeight),
    offsetOf: (position) => position * lineHeight,
  };
}

export function Grid({ rows }: { rows: Rows }): JSX.Element {
  const { view } = rows;
  const cursor = Math.min(store.state.cursor, view.rowCount - 1);
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const columns = useGridColumns(rows, size.width);
  const focus = useGridFocus(columns, cursor);

  const lineHeight = columns.some(mayShowPictures)
    ? store.state.thumbnailSize + PICTURE_MARGIN
    : TEXT_ROW_HEIGHT;
  const lines = evenLines(view.rowCount, lineHeight);
  const scroll = useVirtualScroll(ref, size.height, lines, view.id);
  const start = clamp(lines.positionAt(scroll.from) - SPARE_ROWS, 0, view.rowCount);
  const end = clamp(lines.positionAt(scroll.to) + SPARE_ROWS, 0, view.rowCount);
  useRowsBetween(rows, start, end);
  useLayoutEffect(() => revealColumn(ref.current!, columns, focus.column), [focus.column]);

  function onKeyDown(event: KeyboardEvent): void {
    const rowsOnScreen = Math.max(1, lines.positionAt(scroll.to - scroll.from));
    if (handleGridKey(event, { rows, columns, focus, cursor, rowsOnScreen })) consume(event);
  }

  const onHeader = focus.row === HEADER;
  const focusIsDrawn = onHeader || (cursor >= start && cursor < end);
  const grid = { rows, columns, focus, lineHeight, shift: scroll.shift };
  return (
    <div
      ref={ref}
      class="grid scroller"
      role="grid"
      tabIndex={0}
      aria-label="Files"
      aria-rowcount={view.rowCount + 1}
      aria-colcount={columns.length}
      aria-multiselectable
      aria-activedescendant={focusIsDrawn ? "focused" : undefined}
      data-vscode-context={onHeader ? columnMenu(columns[focus.column]) : menuContext("row")}
      onKeyDown={onKeyDown}
      {...scroll.handlers}
    >
      {headerRow(grid)}
      <div
        class="lines"
        role="rowgroup"
        style={{ height: scroll.height, width: totalWidth(columns) }}
      >
        {range(start, end).map((position) => bodyRow(grid, position))}
      </div>
    </div>
  );
}
