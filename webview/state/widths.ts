// How wide a column has to be, measured in the font of the page.
import type { ColumnInfo } from "../../src/protocol/data";
import { isBinary } from "../model/columns";
import type { Rows } from "../model/rows";
import { store } from "./store";

const CELL_PADDING = 24;
/** Room for the sort arrow and the icon of a pinned or partition column. */
const HEADER_ICONS = 36;
const BYTES_WIDTH = 340;

const ruler = document.createElement("canvas").getContext("2d")!;

/** Every digit counts as a 0. */
function widthOf(text: string): number {
  return ruler.measureText(text.replace(/\d/g, "0")).width;
}

function binaryWidth({ look }: ColumnInfo): number {
  return look === "bytes" ? BYTES_WIDTH : store.state.thumbnailSize * 1.5;
}

function widestText(rows: Rows, column: ColumnInfo): number {
  const cell = rows.view.columns.findIndex(({ id }) => id === column.id);
  return rows
    .loaded()
    .reduce((widest, { cells }) => Math.max(widest, widthOf(cells[cell].text)), 0);
}

/** Wide enough for the header and for the rows that have been loaded. */
export function fittingWidth(rows: Rows, column: ColumnInfo): number {
  const { fontSize, fontFamily } = getComputedStyle(document.body);
  ruler.font = `${fontSize} ${fontFamily}`;
  const header = Math.max(widthOf(column.title) * 1.1 + HEADER_ICONS, widthOf(column.type));
  const content = isBinary(column) ? binaryWidth(column) : widestText(rows, column);
  return Math.ceil(Math.max(header, content) + CELL_PADDING);
}
