// The user's arrangement of the columns.
import type { ColumnInfo } from "../../src/protocol/data";
import type { PanelState } from "../../src/protocol/state";
import { clamp } from "./numbers";

const NARROWEST = 48;
const WIDEST = 2000;
const NARROWEST_PATH = 200;

type Arrangement = PanelState["columns"];

export interface PlacedColumn extends ColumnInfo {
  /** Its place among a row's cells. */
  cell: number;
  pinned: boolean;
}

export function isBinary({ look }: ColumnInfo): boolean {
  return look === "pictures" || look === "bytes" || look === "either";
}

export function mayShowPictures({ look }: ColumnInfo): boolean {
  return look === "pictures" || look === "either";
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

export function isLabel({ added, partition, classes }: ColumnInfo): boolean {
  return added || partition || !!classes;
}

/** `widths` go by `cell`. The path gives up what room it can, to bring the labels after it into sight. */
export function withRoomForLabels(
  placed: PlacedColumn[],
  widths: number[],
  room: number,
): number[] {
  const upToLabels = placed.slice(0, placed.findLastIndex(isLabel) + 1);
  const path = upToLabels.find(({ look }) => look === "path");
  if (!path) return widths;
  const needed = upToLabels.reduce((sum, { cell }) => sum + widths[cell], 0);
  const whole = widths[path.cell];
  const narrowed = Math.max(NARROWEST_PATH, Math.floor(whole + room - needed));
  return widths.with(path.cell, Math.min(whole, narrowed));
}

/** The binary columns in the user's order; all of them if every one is hidden. */
export function contentColumns(columns: ColumnInfo[], arrangement: Arrangement): ColumnInfo[] {
  const shown = placeColumns(columns, arrangement).filter(isBinary);
  return shown.length ? shown : columns.filter(isBinary);
}

/** None unless the table has added columns or classes. */
export function captionChoices(columns: ColumnInfo[]): ColumnInfo[] {
  if (!columns.some(({ added, classes }) => added || classes)) return [];
  return columns.filter((column) => !isBinary(column) && column.look !== "path");
}

/** The user's choice if the table has it, or else the added column that says most about a file. */
export function captionColumn(
  columns: ColumnInfo[],
  chosen: string | undefined,
): ColumnInfo | undefined {
  if (chosen === "") return undefined;
  const choices = captionChoices(columns);
  const added = choices.filter(
    ({ added, classes, title }) => classes || (added && title !== "split"),
  );
  return (
    choices.find(({ id }) => id === chosen) ??
    added.find(({ title }) => /^(label|class|caption|text)s?$/i.test(title)) ??
    added[0]
  );
}

/** A list in one short line: with a label for each box, most of them repeat. */
export function tally(items: string[]): string {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].map(([item, count]) => (count > 1 ? `${item} ×${count}` : item)).join(", ");
}

export function withPinned(arrangement: Arrangement, id: string, pinned: boolean): Arrangement {
  const others = arrangement.pinned.filter((each) => each !== id);
  return { ...arrangement, pinned: pinned ? [...others, id] : others };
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
  const others = arrangement.widths.filter(([each]) => each !== id);
  const allowed = Math.round(clamp(width, NARROWEST, WIDEST));
  return { ...arrangement, widths: [...others, [id, allowed]] };
}
