import type { JSX } from "preact";
import type { Sort } from "../../../src/protocol/state";
import { isBinary } from "../../model/columns";
import type { Rows } from "../../model/rows";
import { runCommand } from "../../state/commands";
import { store } from "../../state/store";
import { Icon } from "../toolkit";
import { columnMenu } from "./columnActions";
import type { GridColumn } from "./useGridColumns";
import { useHeaderDrag } from "./useHeaderDrag";

interface HeaderCellProps {
  rows: Rows;
  columns: GridColumn[];
  index: number;
  /** What every cell of the column has. */
  shared: JSX.HTMLAttributes<HTMLDivElement>;
}

function ariaSort(sort: Sort | undefined): "none" | "ascending" | "descending" {
  if (!sort) return "none";
  return sort.descending ? "descending" : "ascending";
}

function originOf({ partition, added }: GridColumn): string {
  if (added) return ", added to Spark's columns";
  return partition ? ", from the folders' names" : "";
}

function tooltipOf(column: GridColumn): string {
  const order = column.sortable && isBinary(column) ? "\nSorts by size" : "";
  return `${column.title}: ${column.type}${originOf(column)}${order}`;
}

export function HeaderCell({ rows, columns, index, shared }: HeaderCellProps): JSX.Element {
  const column = columns[index];
  const { id, title, type, partition, added, pinned, sortable } = column;
  const sort = store.state.sort?.column === id ? store.state.sort : undefined;
  const drag = useHeaderDrag(columns, index);
  return (
    <div
      {...shared}
      role="columnheader"
      aria-sort={sortable ? ariaSort(sort) : undefined}
      title={tooltipOf(column)}
      data-vscode-context={columnMenu(column)}
      data-dragged={!!drag.offset}
      {...drag.handlers}
    >
      <span class="heading" style={{ translate: `${drag.offset}px` }}>
        <span class="title">
          {pinned && <Icon name="pinned" />}
          {partition && <Icon name="folder" />}
          {added && <Icon name="tag" />}
          <span class="clipped">{title}</span>
          {sort && <Icon name={sort.descending ? "arrow-down" : "arrow-up"} />}
        </span>{" "}
        <span class="type clipped">{type}</span>
      </span>
      <span class="resizer" onDblClick={() => runCommand("fitColumn", rows, id)} />
    </div>
  );
}
