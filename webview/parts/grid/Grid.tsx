// The table. Only the rows on screen exist in the page.
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { isSelected } from "../../../src/protocol/selection";
import { runCommand } from "../../state/commands";
import { consume, handleRowKey, menuContext, pointerHandlers } from "../../state/cursor";
import { useLoaded } from "../../hooks/useRows";
import { useSize } from "../../hooks/useSize";
import { useVirtualScroll } from "../../hooks/useVirtualScroll";
import { isBinary, placeColumns } from "../../model/columns";
import type { Rows } from "../../model/rows";
import { clamp } from "../../model/scroll";
import { store } from "../../state/store";
import { fittingWidth } from "../../state/widths";
import { CellContent } from "./CellContent";
import { cycleSort, HeaderCell, resize } from "./HeaderCell";

const HEADER_HEIGHT = 42;
const TEXT_ROW_HEIGHT = 26;
const PICTURE_MARGIN = 8;
const SPARE_ROWS = 3;
const WIDEST_UNASKED = 420;
const RESIZE_STEP = 16;
const HEADER = -1;

export function Grid({ rows }: { rows: Rows }): JSX.Element {
  const { view } = rows;
  const { columns: arrangement, thumbnailSize, selection } = store.state;
  const cursor = Math.min(store.state.cursor, view.rowCount - 1);
  const placed = placeColumns(view.columns, arrangement);
  const [focus, setFocus] = useState({ id: "", onHeader: false });
  const focusedColumn = Math.max(
    0,
    placed.findIndex(({ id }) => id === focus.id),
  );
  const focusedRow = focus.onHeader ? HEADER : cursor;

  const fitted = useMemo(
    () => view.columns.map((column) => Math.min(fittingWidth(rows, column), WIDEST_UNASKED)),
    [JSON.stringify(view.columns), thumbnailSize, rows.table],
  );
  const widths = placed.map(
    ({ id, cell }) => arrangement.widths.find(([each]) => each === id)?.[1] ?? fitted[cell],
  );
  const leftOf = (index: number): number =>
    widths.slice(0, index).reduce((sum, width) => sum + width, 0);
  const lineHeight = placed.some((column) => isBinary(column) && column.look !== "bytes")
    ? thumbnailSize + PICTURE_MARGIN
    : TEXT_ROW_HEIGHT;

  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  // In a narrow panel the thumbnails stay at the right edge until the table is scrolled to them.
  const clinging = placed.findIndex(
    ({ look, pinned }, i) =>
      look === "pictures" && !pinned && leftOf(i + 1) > size.width && widths[i] < size.width / 2,
  );
  const positionAt = (offset: number): number => Math.floor(offset / lineHeight);
  const scroll = useVirtualScroll(
    ref,
    size.height,
    {
      height: view.rowCount * lineHeight,
      covered: HEADER_HEIGHT,
      lineHeight,
      positionAt,
      offsetOf: (position) => position * lineHeight,
    },
    view.id,
  );
  const [start, end] = [
    positionAt(scroll.from) - SPARE_ROWS,
    positionAt(scroll.to) + SPARE_ROWS,
  ].map((position) => clamp(position, 0, view.rowCount));
  useLoaded(rows, start, end);

  useLayoutEffect(() => {
    const [element, pinnedWidth] = [
      ref.current!,
      leftOf(placed.filter(({ pinned }) => pinned).length),
    ];
    const uncovered = element.clientWidth - (focusedColumn < clinging ? widths[clinging] : 0);
    if (!placed[focusedColumn].pinned)
      element.scrollLeft = Math.min(
        leftOf(focusedColumn) - pinnedWidth,
        Math.max(element.scrollLeft, leftOf(focusedColumn + 1) - uncovered),
      );
  }, [focusedColumn]);

  function handleKey(event: KeyboardEvent): boolean {
    const { key, shiftKey, altKey } = event;
    const command = event.ctrlKey || event.metaKey;
    const column = placed[focusedColumn];
    const step = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[key];
    const page = Math.max(1, positionAt(scroll.to - scroll.from));
    if (altKey) return false;
    if (focus.onHeader && shiftKey && step && Number.isFinite(step)) {
      setFocus({ ...focus, id: column.id });
      if (command) runCommand(step < 0 ? "moveColumnLeft" : "moveColumnRight", rows, column.id);
      else resize(column, widths[focusedColumn] + step * RESIZE_STEP);
    } else if (step && !command)
      setFocus({ ...focus, id: placed[clamp(focusedColumn + step, 0, placed.length - 1)].id });
    else if (focus.onHeader && (key === "Enter" || key === " ")) cycleSort(column);
    else if (key === "ArrowUp" && focusedRow <= 0 && !shiftKey)
      setFocus({ ...focus, onHeader: true });
    else if (
      handleRowKey(event, rows, {
        ArrowUp: cursor - 1,
        ArrowDown: focus.onHeader || !selection.length ? cursor : cursor + 1,
        PageUp: cursor - page,
        PageDown: cursor + page,
      })
    ) {
      setFocus({ ...focus, onHeader: false });
    } else return false;
    return true;
  }

  const cellProps = (position: number, index: number): JSX.HTMLAttributes<HTMLDivElement> => ({
    id: position === focusedRow && index === focusedColumn ? "focused" : undefined,
    class: `cell ${placed[index].look}${placed[index].pinned ? " pinned" : ""}${index === clinging ? " clinging" : ""}`,
    style: { width: widths[index], left: placed[index].pinned ? leftOf(index) : undefined },
    "aria-colindex": index + 1,
    onMouseDown: () => setFocus({ id: placed[index].id, onHeader: position === HEADER }),
  });

  return (
    <div
      ref={ref}
      class="grid scroller"
      role="grid"
      tabIndex={0}
      aria-label="Files"
      aria-rowcount={view.rowCount + 1}
      aria-colcount={placed.length}
      aria-multiselectable
      aria-activedescendant={
        focus.onHeader || (cursor >= start && cursor < end) ? "focused" : undefined
      }
      data-vscode-context={
        focus.onHeader
          ? menuContext("column", {
              column: placed[focusedColumn].id,
              pinned: placed[focusedColumn].pinned,
            })
          : menuContext("row")
      }
      onKeyDown={(event) => handleKey(event) && consume(event)}
      {...scroll.handlers}
    >
      <div
        class="row head"
        role="row"
        aria-rowindex={1}
        style={{ height: HEADER_HEIGHT, width: leftOf(placed.length) }}
      >
        {placed.map(({ id }, index) => (
          <HeaderCell
            key={id}
            rows={rows}
            placed={placed}
            index={index}
            width={widths[index]}
            shared={cellProps(HEADER, index)}
          />
        ))}
      </div>
      <div
        class="lines"
        role="rowgroup"
        style={{ height: scroll.height, width: leftOf(placed.length) }}
      >
        {Array.from({ length: end - start }, (_, i) => {
          const position = start + i;
          const row = rows.at(position);
          return (
            <div
              key={position}
              class="row"
              role="row"
              aria-rowindex={position + 2}
              aria-selected={isSelected(selection, position)}
              aria-busy={!row}
              style={{ top: position * lineHeight + scroll.shift, height: lineHeight }}
              {...pointerHandlers(rows, position)}
            >
              {placed.map((column, index) => (
                <div
                  key={column.id}
                  role="gridcell"
                  title={row?.cells[column.cell].full ?? row?.cells[column.cell].text}
                  {...cellProps(position, index)}
                >
                  {row && (
                    <CellContent
                      view={view.id}
                      position={position}
                      row={row}
                      column={column}
                      width={widths[index]}
                    />
                  )}
                </div>
              ))}
            </div>
          );
        })}
      </div>
    </div>
  );
}
