// The same rows as tiles. Only those on screen exist in the page.
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { isSelected } from "../../../src/protocol/selection";
import { formatCount } from "../../../src/protocol/shared";
import { consume, handleRowKey, menuContext, pointerHandlers } from "../../state/cursor";
import { useLoaded } from "../../hooks/useRows";
import { useSize } from "../../hooks/useSize";
import { useVirtualScroll } from "../../hooks/useVirtualScroll";
import { contentColumns } from "../../model/columns";
import type { Rows } from "../../model/rows";
import { layTiles } from "../../model/tiles";
import { store } from "../../state/store";
import { Badge, Icon } from "../toolkit";
import { Problems, Thumbnail } from "../Thumbnail";

const GAP = 12;
const CAPTION_LINE = 18;
const HEADING_HEIGHT = 34;

export function Gallery({ rows }: { rows: Rows }): JSX.Element {
  const { view } = rows;
  const { tileSize, selection, finding } = store.state;
  const cursor = Math.min(store.state.cursor, view.rowCount - 1);
  const [content] = contentColumns(view.columns, store.state.columns);
  const pathCell = view.columns.findIndex(({ look }) => look === "path");

  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const columns = Math.max(1, Math.floor((size.width - GAP) / (tileSize + GAP)));
  const tileWidth = (size.width - GAP) / columns;
  const lineHeight = tileSize + GAP + CAPTION_LINE * (finding ? 2 : 1);
  const tiles = useMemo(
    () =>
      layTiles(
        view.groups ?? [{ label: "", count: view.rowCount }],
        columns,
        lineHeight,
        view.groups ? HEADING_HEIGHT : GAP / 2,
      ),
    [view, columns, lineHeight],
  );
  const scroll = useVirtualScroll(
    ref,
    size.height,
    {
      height: tiles.height,
      covered: 0,
      lineHeight,
      positionAt: tiles.positionAt,
      offsetOf: (position) => tiles.placeOf(position).top,
    },
    view.id,
  );
  const [start, end] = [
    tiles.positionAt(scroll.from),
    size.width && Math.min(view.rowCount, tiles.positionAt(scroll.to) + columns),
  ];
  useLoaded(rows, start, end);

  function onKeyDown(event: KeyboardEvent): void {
    const { top, column } = tiles.placeOf(cursor);
    const [PageUp, PageDown] = [-size.height, size.height].map(
      (by) => tiles.positionAt(top + by) + column,
    );
    const steps = {
      ArrowLeft: cursor - 1,
      ArrowRight: cursor + 1,
      ArrowUp: tiles.above(cursor),
      ArrowDown: tiles.below(cursor),
      PageUp,
      PageDown,
    };
    if (handleRowKey(event, rows, steps)) consume(event);
  }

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
          tiles.sections
            .filter(({ top }) => top > scroll.from - HEADING_HEIGHT && top < scroll.to)
            .map(({ label, count, top, first }) => (
              <div
                key={`heading ${first}`}
                class="group-heading"
                aria-hidden
                style={{ top: top + scroll.shift, height: HEADING_HEIGHT }}
              >
                <span class="clipped">{label}</span>
                {!finding && <Badge>{formatCount(count)}</Badge>}
              </div>
            ))}
        {Array.from({ length: Math.max(0, end - start) }, (_, i) => {
          const position = start + i;
          const [row, { top, column }] = [rows.at(position), tiles.placeOf(position)];
          const path = row?.cells[pathCell]?.text ?? row?.name;
          return (
            <div
              key={position}
              id={position === cursor ? "focused" : undefined}
              class="tile"
              role="option"
              title={path}
              aria-label={path ?? "Loading"}
              aria-selected={isSelected(selection, position)}
              aria-posinset={position + 1}
              aria-setsize={view.rowCount}
              style={{
                top: top + scroll.shift,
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
              <div class="caption">
                <Problems problems={row?.problems} />
                <span class="clipped">{row?.name}</span>
              </div>
              {finding && (
                <div class="caption dim">
                  <span class="clipped">{path?.replace(/\/?[^/]*$/, "")}</span>
                </div>
              )}
            </div>
          );
        })}
      </div>
    </div>
  );
}
