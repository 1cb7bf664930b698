// The gallery's tiles, and the heading of each group.
// Plain functions, not components, so that scrolling renders no component for a tile itself.
import type { JSX } from "preact";
import type { ColumnInfo } from "../../../src/protocol/data";
import { isSelected } from "../../../src/protocol/selection";
import { formatCount } from "../../../src/protocol/shared";
import type { Rows } from "../../model/rows";
import type { Section, Tiles } from "../../model/tiles";
import { pointerHandlers } from "../../state/cursor";
import { store } from "../../state/store";
import { CellText } from "../CellText";
import { Problems } from "../Problems";
import { Thumbnail } from "../Thumbnail";
import { Badge, Icon } from "../toolkit";

export const GAP = 12;
export const HEADING_HEIGHT = 34;

/** What every tile is drawn from. */
interface GalleryContext {
  rows: Rows;
  tiles: Tiles;
  cursor: number;
  tileWidth: number;
  lineHeight: number;
  /** Added to a tile's offset to place it in the element. */
  shift: number;
  /** The column whose content the tiles show. */
  content: ColumnInfo | undefined;
  /** The path's place among a row's cells, or -1. */
  pathCell: number;
  /** The same for the column under each tile. */
  captionCell: number;
}

function folderOf(path: string): string {
  return path.replace(/\/?[^/]*$/, "");
}

export function groupHeading({ label, count, top, first }: Section, shift: number): JSX.Element {
  return (
    <div
      key={`heading ${first}`}
      class="group-heading"
      aria-hidden
      style={{ top: top + shift, height: HEADING_HEIGHT }}
    >
      <span class="clipped">{label}</span>
      {!store.state.finding && <Badge>{formatCount(count)}</Badge>}
    </div>
  );
}

export function tile(gallery: GalleryContext, position: number): JSX.Element {
  const { rows, tiles, cursor, tileWidth, lineHeight, shift, content, pathCell } = gallery;
  const { view } = rows;
  const { tileSize, selection, finding } = store.state;
  const row = rows.at(position);
  const { top, column } = tiles.placeOf(position);
  const path = row?.cells[pathCell]?.text ?? row?.name;
  const caption = row?.cells[gallery.captionCell];
  const about = caption ? `${path}\n${caption.text.trim()}` : path;
  return (
    <div
      key={position}
      id={position === cursor ? "focused" : undefined}
      class="tile"
      role="option"
      title={about}
      aria-label={about ?? "Loading"}
      aria-selected={isSelected(selection, position)}
      aria-posinset={position + 1}
      aria-setsize={view.rowCount}
      style={{
        top: top + shift,
        left: GAP / 2 + column * tileWidth,
        width: tileWidth,
        height: lineHeight,
      }}
      {...pointerHandlers(rows, position)}
    >
      <div class="frame" style={{ height: tileSize }}>
        {row && content && (
          <Thumbnail
            cell={{ view: view.id, position, column: content.id, key: row.key }}
            name={row.name}
            look={content.look === "pictures" ? "pictures" : "either"}
            width={tileSize}
            height={tileSize}
          />
        )}
        {!content && <Icon name="file" />}
      </div>
      {caption && (
        <div class="caption chosen">
          <CellText cell={{ text: caption.items?.join(", ") ?? caption.text }} lines={1} />
        </div>
      )}
      <div class={caption ? "caption dim" : "caption"}>
        <Problems problems={row?.problems} />
        <span class="clipped">{row?.name}</span>
      </div>
      {finding && (
        <div class="caption dim">
          <span class="clipped">{path && folderOf(path)}</span>
        </div>
      )}
    </div>
  );
}
