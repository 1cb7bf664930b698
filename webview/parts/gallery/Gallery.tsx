// The same rows as tiles. Only those on screen exist in the page.
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { showsCopies } from "../../../src/protocol/facets";
import { useRowsBetween } from "../../hooks/useRows";
import { useSize } from "../../hooks/useSize";
import { useVirtualScroll, type Lines } from "../../hooks/useVirtualScroll";
import { captionColumn, contentColumns } from "../../model/columns";
import { range } from "../../model/numbers";
import type { Rows } from "../../model/rows";
import { layTiles, type Section, type Tiles } from "../../model/tiles";
import { keepCopy } from "../../state/copies";
import { handleRowKey } from "../../state/cursor";
import { consume, holdsCtrlOrCmd } from "../../state/events";
import { menuContext } from "../../state/menuContext";
import { showError, store } from "../../state/store";
import { COPY_LINES } from "./CopyLines";
import { GAP, groupHeading, HEADING_HEIGHT, tile } from "./galleryItems";

const CAPTION_LINE = 18;

/** The position that each arrow or page key leads to. */
function keyTargets(tiles: Tiles, cursor: number, pageHeight: number): Record<string, number> {
  const { top, column } = tiles.placeOf(cursor);
  return {
    ArrowLeft: cursor - 1,
    ArrowRight: cursor + 1,
    ArrowUp: tiles.above(cursor),
    ArrowDown: tiles.below(cursor),
    PageUp: tiles.positionAt(top - pageHeight) + column,
    PageDown: tiles.positionAt(top + pageHeight) + column,
  };
}

export function Gallery({ rows }: { rows: Rows }): JSX.Element {
  const { view } = rows;
  const { tileSize, finding } = store.state;
  const ofCopies = showsCopies(finding);
  const showsFolder = !ofCopies && (!!finding || !!store.status.similar);
  const cursor = Math.min(store.state.cursor, view.rowCount - 1);
  const [content] = contentColumns(view.columns, store.state.columns);
  const pathCell = view.columns.findIndex(({ look }) => look === "path");
  // A copy says its own split and label.
  const caption = ofCopies ? undefined : captionColumn(view.columns, store.state.caption);
  const captionCell = caption ? view.columns.indexOf(caption) : -1;

  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const columns = Math.max(1, Math.floor((size.width - GAP) / (tileSize + GAP)));
  const tileWidth = (size.width - GAP) / columns;
  const textLines = 1 + Number(!!caption) + Number(showsFolder) + (ofCopies ? COPY_LINES : 0);
  const lineHeight = tileSize + GAP + CAPTION_LINE * textLines;
  const tiles = useMemo(() => {
    if (view.groups) return layTiles(view.groups, columns, lineHeight, HEADING_HEIGHT);
    return layTiles([{ label: "", count: view.rowCount }], columns, lineHeight, GAP / 2);
  }, [view, columns, lineHeight]);

  const lines: Lines = {
    height: tiles.height,
    covered: 0,
    lineHeight,
    positionAt: tiles.positionAt,
    offsetOf: (position) => tiles.placeOf(position).top,
  };
  const scroll = useVirtualScroll(ref, size.height, lines, view.id);
  const start = tiles.positionAt(scroll.from);
  // No tile is drawn until the gallery has been measured.
  const end = size.width ? Math.min(view.rowCount, tiles.positionAt(scroll.to) + columns) : 0;
  useRowsBetween(rows, start, end);

  function onKeyDown(event: KeyboardEvent): void {
    const keeps =
      ofCopies && event.key.toLowerCase() === "k" && !holdsCtrlOrCmd(event) && !event.altKey;
    if (keeps) keepCopy(rows, cursor).catch(showError);
    if (keeps || handleRowKey(event, rows, keyTargets(tiles, cursor, size.height))) consume(event);
  }

  const { shift } = scroll;
  const gallery = {
    rows,
    tiles,
    cursor,
    tileWidth,
    lineHeight,
    shift,
    content,
    pathCell,
    captionCell,
    ofCopies,
    showsFolder,
  };
  const headingIsInSight = ({ top }: Section): boolean =>
    top > scroll.from - HEADING_HEIGHT && top < scroll.to;
  return (
    <div
      ref={ref}
      class="gallery scroller"
      role="listbox"
      tabIndex={0}
      aria-label="Files"
      aria-multiselectable
      aria-activedescendant={cursor >= start && cursor < end ? "focused" : undefined}
      data-vscode-context={menuContext("row")}
      onKeyDown={onKeyDown}
      {...scroll.handlers}
    >
      <div class="lines" style={{ height: scroll.height }}>
        {view.groups &&
          tiles.sections.filter(headingIsInSight).map((section) => groupHeading(section, shift))}
        {range(start, end).map((position) => tile(gallery, position))}
      </div>
    </div>
  );
}
