// The user's arrangement of the columns.
import type { ColumnInfo } from "../../src/protocol/data";
import type { PanelState } from "../../src/protocol/state";
import { clamp } from "./scroll";

type Arrangement = PanelState["columns"];

export interface PlacedColumn extends ColumnInfo {
  /** Its place among a row's cells. */
  cell: number;
  pinned: boolean;
}

export function isBinary({ look }: ColumnInfo): boolean {
  return look === "pictures" || look === "bytes" || look === "either";
}

/** The shown columns, pinned ones first. */
export function placeColumns(
  columns: ColumnInfo[],
  { order, hidden, pinned }: Arrangement,
): PlacedColumn[] {
  const rank = ({ id, cell }: PlacedColumn): number =>
    order.includes(id) ? order.indexOf(id) : order.length + cell;
  const all = columns.map((column, cell) => ({
    ...column,
    cell,
    pinned: pinned.includes(column.id),
  }));
  const shown = all.filter(({ id }) => !hidden.includes(id));
  return (shown.length ? shown : all).sort(
    (a, b) => Number(b.pinned) - Number(a.pinned) || rank(a) - rank(b),
  );
}

/** The binary columns in the user's order; all of them if every one is hidden. */
export function contentColumns(columns: ColumnInfo[], arrangement: Arrangement): ColumnInfo[] {
  const shown = placeColumns(columns, arrangement).filter(isBinary);
  return shown.length ? shown : columns.filter(isBinary);
}

export function withPinned(arrangement: Arrangement, id: string, pinned: boolean): Arrangement {
  return {
    ...arrangement,
    pinned: [...arrangement.pinned.filter((each) => each !== id), ...(pinned ? [id] : [])],
  };
}

/** A column that is moved among the pinned ones is pinned, and one moved out of them is not. */
export function withMoved(
  arrangement: Arrangement,
  placed: PlacedColumn[],
  id: string,
  to: number,
): Arrangement {
  const at = clamp(to, 0, placed.length - 1);
  const order = placed
    .map((column) => column.id)
    .filter((each) => each !== id)
    .toSpliced(at, 0, id);
  return { ...withPinned(arrangement, id, placed[at].pinned), order };
}

export function withWidth(arrangement: Arrangement, id: string, width: number): Arrangement {
  return {
    ...arrangement,
    widths: [
      ...arrangement.widths.filter(([each]) => each !== id),
      [id, Math.round(clamp(width, 48, 2000))],
    ],
  };
}
