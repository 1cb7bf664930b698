import type { JSX } from "preact";
import type { RowData } from "../../../src/protocol/data";
import { isBinary } from "../../model/columns";
import { store } from "../../state/store";
import { CellText } from "../CellText";
import { FileName } from "../FileName";
import { Problems } from "../Problems";
import { Thumbnail } from "../Thumbnail";
import type { GridColumn } from "./useGridColumns";

interface CellContentProps {
  view: number;
  position: number;
  row: RowData;
  column: GridColumn;
  lineHeight: number;
}

const TEXT_LINE = 16;
const TEXT_MARGIN = 8;

export function CellContent({
  view,
  position,
  row,
  column,
  lineHeight,
}: CellContentProps): JSX.Element {
  if (isBinary(column)) {
    const height = column.look === "bytes" ? 0 : store.state.thumbnailSize;
    return (
      <Thumbnail
        cell={{ view, position, column: column.id, key: row.key }}
        name={row.name}
        look={column.look}
        width={Math.max(8, Math.min(column.width - 16, height * 1.5))}
        height={height}
      />
    );
  }
  const cell = row.cells[column.cell];
  if (column.added)
    return <CellText cell={cell} lines={Math.floor((lineHeight - TEXT_MARGIN) / TEXT_LINE)} />;
  const { text } = cell;
  if (column.look !== "path")
    return <span class={text === "NULL" ? "clipped dim" : "clipped"}>{text}</span>;
  const slash = text.lastIndexOf("/") + 1;
  return (
    <>
      <Problems problems={row.problems} />
      <span class="folder clipped dim">{text.slice(0, slash)}</span>
      <FileName name={text.slice(slash)} />
    </>
  );
}
