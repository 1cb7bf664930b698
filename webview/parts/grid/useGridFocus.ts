// Which cell has the keyboard. In the body, its row is the cursor's.
import { useState } from "preact/hooks";
import type { GridColumn } from "./useGridColumns";

/** The header's place among the rows' positions. */
export const HEADER = -1;

export interface GridFocus {
  /** A position, or `HEADER`. */
  row: number;
  /** An index among the shown columns. */
  column: number;
  set(changes: { columnId?: string; onHeader?: boolean }): void;
}

export function useGridFocus(columns: GridColumn[], cursor: number): GridFocus {
  // By its id, so that the focus follows a column that moves.
  const [focus, setFocus] = useState({ columnId: "", onHeader: false });
  const index = columns.findIndex(({ id }) => id === focus.columnId);
  return {
    row: focus.onHeader ? HEADER : cursor,
    column: Math.max(0, index),
    set: (changes) => setFocus({ ...focus, ...changes }),
  };
}
