// One row in full.
import { Fragment, type JSX } from "preact";
import { useState } from "preact/hooks";
import type { Cell, RowData, ViewInfo } from "../../../src/protocol/data";
import { formatCount } from "../../../src/protocol/shared";
import { usePreview, type CellRef } from "../../hooks/usePreview";
import { useRowsBetween } from "../../hooks/useRows";
import { contentColumns, isBinary, isLabel } from "../../model/columns";
import type { Rows } from "../../model/rows";
import { findSimilar } from "../../state/copies";
import { moveCursor } from "../../state/cursor";
import { consume } from "../../state/events";
import { call } from "../../state/host";
import { change, showError, store } from "../../state/store";
import { Tags } from "../CellText";
import { Link } from "../controls";
import { Button, Icon } from "../toolkit";
import { STAND_IN_PIXELS, Viewer } from "./Viewer";

function FindSimilar({ rows, cell }: { rows: Rows; cell: CellRef }): JSX.Element | null {
  const preview = usePreview(cell, STAND_IN_PIXELS);
  const { table, phase, task } = store.status;
  if (!table?.checkable || !preview?.image || !preview.sniffed.mime.startsWith("image/"))
    return null;
  return (
    <Button
      look="icon"
      icon="search-fuzzy"
      label="Find Similar"
      disabled={phase !== "ready" || !!task}
      onClick={() => findSimilar(rows, cell.position).catch(showError)}
    />
  );
}

function Heading({ rows, position }: { rows: Rows; position: number }): JSX.Element {
  const row = rows.at(position);
  const [content] = contentColumns(rows.view.columns, store.state.columns);
  return (
    <div class="detail-head">
      <h2 class="clipped" title={row?.name}>
        {row?.name}
      </h2>
      {row && content && (
        <FindSimilar
          rows={rows}
          cell={{ view: rows.view.id, position, column: content.id, key: row.key }}
        />
      )}
      {row && (
        <span class="dim">
          {formatCount(position + 1)} of {formatCount(rows.view.rowCount)}
        </span>
      )}
      <Button
        look="icon"
        icon="chevron-left"
        label="Previous"
        onClick={() => moveCursor(rows, position - 1)}
      />
      <Button
        look="icon"
        icon="chevron-right"
        label="Next"
        onClick={() => moveCursor(rows, position + 1)}
      />
      <Button
        look="icon"
        icon="close"
        label="Close Details"
        onClick={() => change({ detailOpen: false })}
      />
    </div>
  );
}

/** A long text is fetched whole only when asked for. */
function FieldValue({ cell, fetchAll }: { cell: Cell; fetchAll(): Promise<string> }): JSX.Element {
  const [whole, setWhole] = useState<string>();
  if (cell.items?.length && !cell.cut) return <Tags items={cell.items} />;
  return (
    <>
      {whole ?? cell.full ?? cell.text}
      {cell.cut && !whole && (
        <Link onClick={() => fetchAll().then(setWhole, showError)}>Show all</Link>
      )}
    </>
  );
}

function Fields({
  view,
  position,
  row,
}: {
  view: ViewInfo;
  position: number;
  row: RowData;
}): JSX.Element {
  // The labels come first, where they show under the picture without scrolling.
  const fields = view.columns
    .map((column, i) => ({ column, cell: row.cells[i] }))
    .filter(({ column }) => !isBinary(column))
    .sort((a, b) => Number(isLabel(b.column)) - Number(isLabel(a.column)));
  return (
    <dl>
      {fields.map(({ column, cell }) => (
        <div key={column.id}>
          <dt>{column.title}</dt>
          <dd>
            <FieldValue
              key={`${view.id} ${row.key}`}
              cell={cell}
              fetchAll={() => call("cellText", { view: view.id, position, column: column.id })}
            />
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function Detail({ rows }: { rows: Rows }): JSX.Element {
  const { view } = rows;
  const position = Math.max(0, Math.min(store.state.cursor, view.rowCount - 1));
  useRowsBetween(rows, position, position + 1);
  const row = rows.at(position);
  const contents = contentColumns(view.columns, store.state.columns);

  function onKeyDown(event: KeyboardEvent): void {
    const usesArrows = (event.target as Element).matches("audio, video, input, select");
    if (usesArrows || event.altKey) return;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step && event.key !== "Escape") return;
    consume(event);
    if (step) moveCursor(rows, position + step);
    else change({ detailOpen: false });
  }

  return (
    <aside class="detail" aria-label="Details" tabIndex={0} onKeyDown={onKeyDown}>
      <Heading rows={rows} position={position} />
      {row &&
        contents.map(({ id, title }) => (
          <Fragment key={`${row.key} ${id}`}>
            {contents.length > 1 && <h3>{title}</h3>}
            <Viewer cell={{ view: view.id, position, column: id, key: row.key }} name={row.name} />
          </Fragment>
        ))}
      {row?.problems?.map((problem) => (
        <p key={problem} class="problem">
          <Icon name="warning" />
          {problem}
        </p>
      ))}
      {row && <Fields view={view} position={position} row={row} />}
      <h3>Schema</h3>
      <pre class="schema">{store.status.table?.schemaText}</pre>
    </aside>
  );
}
