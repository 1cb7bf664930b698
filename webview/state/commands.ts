// What the buttons, the context menus and the palette do.
import type { PanelCommand } from "../../src/protocol/commands";
import { span } from "../../src/protocol/selection";
import { READ_FORMATS } from "../../src/protocol/shared";
import { placeColumns, withMoved, withPinned, withWidth } from "../model/columns";
import type { Rows } from "../model/rows";
import { findSimilar } from "./copies";
import { call } from "./host";
import { ask, change, setEditing, showError, store } from "./store";
import { fittingWidth } from "./widths";

export function startExport(
  { view }: Rows,
  flow: "parquet" | "choose" | "selected" | "clean",
): void {
  const { selection, cursor, filters, finding } = store.state;
  ask("export", {
    view: view.id,
    flow,
    filtered: filters.length > 0 || !!finding,
    selection: selection.length || flow !== "selected" ? selection : span(cursor),
  });
}

const FACTS_CHOICE = { id: "_media", title: "Media facts: width, height, duration…", shown: false };

export function offersFacts(): boolean {
  return store.status.table?.facts === "offered" && !store.status.facts;
}

async function chooseColumns({ view }: Rows): Promise<void> {
  const { hidden } = store.state.columns;
  const own = view.columns.map(({ id, title }) => ({ id, title, shown: !hidden.includes(id) }));
  const columns = offersFacts() ? [...own, FACTS_CHOICE] : own;
  const shown = await call("chooseColumns", { columns });
  if (!shown) return;
  if (offersFacts() && shown.includes(FACTS_CHOICE.id)) ask("setFacts", { wanted: true });
  const ids = view.columns.map(({ id }) => id);
  change({ columns: { ...store.state.columns, hidden: ids.filter((id) => !shown.includes(id)) } });
}

function refresh(): void {
  change({ selection: [] });
  ask("read", { reading: store.status.reading, refresh: true });
}

function changeLabels(): void {
  const { phase, reading } = store.status;
  if (phase === "listing") showError(new Error("The labels can be changed once the listing ends."));
  else if (READ_FORMATS[reading.format].listed) setEditing(true);
  else showError(new Error(`No column can be added to a table of the format ${reading.format}.`));
}

type ColumnCommand = Extract<PanelCommand, `${string}Column${"" | "Left" | "Right"}`>;

function runColumnCommand(command: ColumnCommand, rows: Rows, id: string): void {
  const { columns } = store.state;
  const placed = placeColumns(rows.view.columns, columns);
  const at = placed.findIndex((column) => column.id === id);
  if (at < 0) return;
  switch (command) {
    case "fitColumn":
      return change({ columns: withWidth(columns, id, fittingWidth(rows, placed[at])) });
    case "pinColumn":
      return change({ columns: withPinned(columns, id, true) });
    case "unpinColumn":
      return change({ columns: withPinned(columns, id, false) });
    case "moveColumnLeft":
      return change({ columns: withMoved(columns, placed, id, at - 1) });
    case "moveColumnRight":
      return change({ columns: withMoved(columns, placed, id, at + 1) });
    case "hideColumn":
      if (placed.length > 1) change({ columns: { ...columns, hidden: [...columns.hidden, id] } });
  }
}

/** `columnId` is for the commands that act on one column. */
export function runCommand(command: PanelCommand, rows: Rows | undefined, columnId = ""): void {
  if (command === "refresh") return refresh();
  if (command === "changeLabels") return changeLabels();
  if (command === "addFacts") return ask("setFacts", { wanted: true });
  if (command === "removeFacts") return ask("setFacts", { wanted: false });
  if (!rows) return showError(new Error("There are no rows yet."));
  const { columns, selection, cursor } = store.state;
  const view = rows.view.id;
  const picked = { view, selection: selection.length ? selection : span(cursor) };
  switch (command) {
    case "exportParquet":
      return startExport(rows, "parquet");
    case "export":
      return startExport(rows, "choose");
    case "exportSelection":
      return startExport(rows, "selected");
    case "check":
      return ask("checkFiles", {});
    case "saveFindings":
      return ask("askToSaveFindings", { view });
    case "findSimilar":
      findSimilar(rows, cursor).catch(showError);
      return;
    case "copyCode":
      return ask("copyCode", { view });
    case "openRows":
      return ask("open", picked);
    case "revealRow":
      return ask("reveal", { view, selection: span(cursor) });
    case "copyPaths":
      return ask("copyPaths", picked);
    case "copyRows": {
      const shown = placeColumns(rows.view.columns, columns);
      return ask("copyRows", { ...picked, columns: shown.map(({ id }) => id) });
    }
    case "chooseColumns":
      chooseColumns(rows).catch(showError);
      return;
    default:
      return runColumnCommand(command, rows, columnId);
  }
}
