// The table's header and each row of its body.
// Plain functions, not components, so that scrolling renders no component for a row itself.
import type { JSX } from "preact";
import { isSelected } from "../../../src/protocol/selection";
import type { Rows } from "../../model/rows";
import { pointerHandlers } from "../../state/cursor";
import { store } from "../../state/store";
import { CellContent } from "./CellContent";
import { HeaderCell } from "./HeaderCell";
import { totalWidth, type GridColumn } from "./useGridColumns";
import { HEADER, type GridFocus } from "./useGridFocus";

export const HEADER_HEIGHT = 42;

/** What every row is drawn from. */
interface GridContext {
  rows: Rows;
  columns: GridColumn[];
  focus: GridFocus;
  lineHeight: number;
  /** Added to a row's offset to place it in the element. */
  shift: number;
}

function cellClass({ look, pinned, heldAtRightEdge }: GridColumn): string {
  if (pinned) return `cell ${look} pinned`;
  return heldAtRightEdge ? `cell ${look} clinging` : `cell ${look}`;
}

function cellProps(
  { columns, focus }: GridContext,
  position: number,
  index: number,
): JSX.HTMLAttributes<HTMLDivElement> {
  const column = columns[index];
  return {
    id: position === focus.row && index === focus.column ? "focused" : undefined,
    class: cellClass(column),
    style: { width: column.width, left: column.pinned ? column.left : undefined },
    "aria-colindex": index + 1,
    onMouseDown: () => focus.set({ columnId: column.id, onHeader: position === HEADER }),
  };
}

export function headerRow(grid: GridContext): JSX.Element {
  const { rows, columns } = grid;
  return (
    <div
      class="row head"
      role="row"
      aria-rowindex={1}
      style={{ height: HEADER_HEIGHT, width: totalWidth(columns) }}
    >
      {columns.map(({ id }, index) => (
        <HeaderCell
          key={id}
          rows={rows}
          columns={columns}
          index={index}
          shared={cellProps(grid, HEADER, index)}
        />
      ))}
    </div>
  );
}

export function bodyRow(grid: GridContext, position: number): JSX.Element {
  const { rows, columns, lineHeight, shift } = grid;
  const row = rows.at(position);
  return (
    <div
      key={position}
      class="row"
      role="row"
      aria-rowindex={position + 2}
      aria-selected={isSelected(store.state.selection, position)}
      aria-busy={!row}
      style={{ top: position * lineHeight + shift, height: lineHeight }}
      {...pointerHandlers(rows, position)}
    >
      {columns.map((column, index) => (
        <div
          key={column.id}
          role="gridcell"
          title={row?.cells[column.cell].full ?? row?.cells[column.cell].text}
          {...cellProps(grid, position, index)}
        >
          {row && (
            <CellContent
              view={rows.view.id}
              position={position}
              row={row}
              column={column}
              lineHeight={lineHeight}
            />
          )}
        </div>
      ))}
    </div>
  );
}
