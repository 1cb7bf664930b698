// What the mouse and the keyboard can both do to a column.
import { withWidth, type PlacedColumn } from "../../model/columns";
import { menuContext } from "../../state/menuContext";
import { change, rearrange, store } from "../../state/store";

/** Ascending, then descending, then the table's own order. */
export function cycleSort({ id, sortable }: PlacedColumn): void {
  if (!sortable) return;
  const { sort } = store.state;
  if (sort?.column !== id) rearrange({ sort: { column: id, descending: false } });
  else if (!sort.descending) rearrange({ sort: { column: id, descending: true } });
  else rearrange({ sort: undefined });
}

export function resize({ id }: PlacedColumn, width: number): void {
  change({ columns: withWidth(store.state.columns, id, width) });
}

export function columnMenu({ id, pinned }: PlacedColumn): string {
  return menuContext("column", { column: id, pinned });
}
