// The gallery's tiles, and the heading of each group.
// Plain functions, not components, so that scrolling renders no component for a tile itself.
import type { JSX } from "preact";
import type { ColumnInfo, CopyInfo } from "../../../src/protocol/data";
import { isSelected } from "../../../src/protocol/selection";
import { formatCount } from "../../../src/protocol/shared";
import { tally } from "../../model/columns";
import type { Rows } from "../../model/rows";
import type { Section, Tiles } from "../../model/tiles";
import { keepCopy } from "../../state/copies";
import { pointerHandlers } from "../../state/cursor";
import { showError, store } from "../../state/store";
import { CellText } from "../CellText";
import { FileName } from "../FileName";
import { Problems } from "../Problems";
import { Thumbnail } from "../Thumbnail";
import { Badge, Icon } from "../toolkit";
import { CopyLines } from "./CopyLines";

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
  /** The tiles come in groups of copies. */
  ofCopies: boolean;
  showsFolder: boolean;
}

function folderOf(path: string): string {
  return path.replace(/\/?[^/]*$/, "");
}

function describeCopy({ split, label, kept }: CopyInfo): string {
  return [split, label, kept ? "kept" : "left out"].filter(Boolean).join(", ");
}

export function groupHeading(
  { label, warning, count, top, first }: Section,
  shift: number,
): JSX.Element {
  return (
    <div
      key={`heading ${first}`}
      class="group-heading"
      aria-hidden
      style={{ top: top + shift, height: HEADING_HEIGHT }}
    >
      {warning && <Icon name="warning" />}
      {warning && (
        <span class="clipped" title={warning}>
          {warning}
        </span>
      )}
      <span class={warning ? "clipped dim" : "clipped"}>{label}</span>
      {!store.state.finding && <Badge>{formatCount(count)}</Badge>}
    </div>
  );
}

export function tile(gallery: GalleryContext, position: number): JSX.Element {
  const { rows, tiles, cursor, tileWidth, lineHeight, shift, content, pathCell } = gallery;
  const { view } = rows;
  const { tileSize, selection } = store.state;
  const row = rows.at(position);
  const { top, column } = tiles.placeOf(position);
  const path = row?.cells[pathCell]?.text ?? row?.name;
  const caption = row?.cells[gallery.captionCell];
  const copy = gallery.ofCopies ? row?.copy : undefined;
  const more = copy ? describeCopy(copy) : caption?.text.trim();
  const about = more === undefined ? path : `${path}\n${more}`;
  const cell = row && content && { view: view.id, position, column: content.id, key: row.key };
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
        {cell && (
          <Thumbnail
            cell={cell}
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
          <CellText
            cell={{ text: caption.items ? tally(caption.items) : caption.text }}
            lines={1}
          />
        </div>
      )}
      <div class={caption ? "caption dim" : "caption"}>
        {(!copy || copy.faulty) && <Problems problems={row?.problems} />}
        <FileName name={row?.name ?? ""} />
      </div>
      {copy && (
        <CopyLines
          copy={copy}
          cell={cell}
          folder={path && folderOf(path)}
          onKeep={() => keepCopy(rows, position).catch(showError)}
        />
      )}
      {gallery.showsFolder && (
        <div class="caption dim">
          <span class="clipped">{path && folderOf(path)}</span>
        </div>
      )}
    </div>
  );
}
