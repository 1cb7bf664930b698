// How wide a column has to be, measured in the font of the page.
import type { Cell, ColumnInfo } from "../../src/protocol/data";
import { isBinary } from "../model/columns";
import type { Rows } from "../model/rows";
import { store } from "./store";

const CELL_PADDING = 24;
/** Room for the sort arrow and the icon of a pinned, partition or added column. */
const HEADER_ICONS = 36;
const TAG_PADDING = 16;
const BYTES_WIDTH = 340;
/** Room for what a file is, where it has no picture. */
const MIXED_WIDTH = 180;

const ruler = document.createElement("canvas").getContext("2d")!;

/** Every digit counts as a 0. */
function widthOf(text: string): number {
  return ruler.measureText(text.replace(/\d/g, "0")).width;
}

function binaryWidth({ look }: ColumnInfo): number {
  if (look === "bytes") return BYTES_WIDTH;
  const picture = store.state.thumbnailSize * 1.5;
  return look === "either" && store.status.table?.ofFiles
    ? Math.max(picture, MIXED_WIDTH)
    : picture;
}

function cellWidth({ text, items }: Cell): number {
  if (items) return items.reduce((sum, item) => sum + widthOf(item) + TAG_PADDING, 0);
  return Math.max(...text.split("\n").map(widthOf));
}

function widestText(rows: Rows, column: ColumnInfo): number {
  const cell = rows.view.columns.findIndex(({ id }) => id === column.id);
  return rows.loaded().reduce((widest, { cells }) => Math.max(widest, cellWidth(cells[cell])), 0);
}

/** Wide enough for the header and for the rows that have been loaded. */
export function fittingWidth(rows: Rows, column: ColumnInfo): number {
  const { fontSize, fontFamily } = getComputedStyle(document.body);
  ruler.font = `${fontSize} ${fontFamily}`;
  const header = Math.max(widthOf(column.title) * 1.1 + HEADER_ICONS, widthOf(column.type));
  const content = isBinary(column) ? binaryWidth(column) : widestText(rows, column);
  return Math.ceil(Math.max(header, content) + CELL_PADDING);
}
