import type { ColumnInfo } from "../../src/protocol/data";
import { isBinary } from "../model/columns";
import type { Rows } from "../model/rows";
import { store } from "./store";

const CELL_PADDING = 24;
/** Room for the sort arrow and the icon of a pinned or partition column. */
const HEADER_ICONS = 36;
const BYTES_WIDTH = 340;

const ruler = document.createElement("canvas").getContext("2d")!;

/** Wide enough for the header and for the rows that have been loaded. */
export function fittingWidth(rows: Rows, column: ColumnInfo): number {
  const { fontSize, fontFamily } = getComputedStyle(document.body);
  ruler.font = `${fontSize} ${fontFamily}`;
  const widthOf = (text: string): number => ruler.measureText(text.replace(/\d/g, "0")).width;
  const header = Math.max(widthOf(column.title) * 1.1 + HEADER_ICONS, widthOf(column.type));
  if (isBinary(column))
    return Math.ceil(
      Math.max(header, column.look === "bytes" ? BYTES_WIDTH : store.state.thumbnailSize * 1.5) +
        CELL_PADDING,
    );
  const cell = rows.view.columns.findIndex(({ id }) => id === column.id);
  return Math.ceil(
    rows
      .loaded()
      .reduce((widest, { cells }) => Math.max(widest, widthOf(cells[cell].text)), header) +
      CELL_PADDING,
  );
}
