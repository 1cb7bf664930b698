// What the buttons, the context menus and the palette do.
import type { PanelCommand } from "../../src/protocol/commands";
import { span } from "../../src/protocol/selection";
import { call } from "./host";
import { placeColumns, withMoved, withPinned, withWidth } from "../model/columns";
import type { Rows } from "../model/rows";
import { ask, change, showError, store } from "./store";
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

async function chooseColumns({ view }: Rows): Promise<void> {
  const { hidden } = store.state.columns;
  const shown = await call("chooseColumns", {
    columns: view.columns.map(({ id, title }) => ({ id, title, shown: !hidden.includes(id) })),
  });
  if (shown)
    change({
      columns: {
        ...store.state.columns,
        hidden: view.columns.map(({ id }) => id).filter((id) => !shown.includes(id)),
      },
    });
}

/** `id` names the column for the commands that act on one. */
export function runCommand(command: PanelCommand, rows: Rows | undefined, id = ""): void {
  const { columns, selection, cursor } = store.state;
  if (command === "refresh") {
    change({ selection: [] });
    return ask("read", { reading: store.status.reading, refresh: true });
  }
  if (!rows) return showError(new Error("There are no rows yet."));
  const view = rows.view.id;
  const picked = { view, selection: selection.length ? selection : span(cursor) };
  const placed = placeColumns(rows.view.columns, columns);
  const at = placed.findIndex((column) => column.id === id);
  if (command.includes("Column") && command !== "chooseColumns" && at < 0) return;
  const actions: Record<typeof command, () => void> = {
    exportParquet: () => startExport(rows, "parquet"),
    export: () => startExport(rows, "choose"),
    exportSelection: () => startExport(rows, "selected"),
    check: () => ask("check", {}),
    copyCode: () => ask("copyCode", { view }),
    openRows: () => ask("open", picked),
    revealRow: () => ask("reveal", { view, selection: span(cursor) }),
    copyPaths: () => ask("copyPaths", picked),
    copyRows: () => ask("copyRows", { ...picked, columns: placed.map((column) => column.id) }),
    chooseColumns: () => void chooseColumns(rows).catch(showError),
    fitColumn: () => change({ columns: withWidth(columns, id, fittingWidth(rows, placed[at])) }),
    pinColumn: () => change({ columns: withPinned(columns, id, true) }),
    unpinColumn: () => change({ columns: withPinned(columns, id, false) }),
    hideColumn: () =>
      placed.length > 1 && change({ columns: { ...columns, hidden: [...columns.hidden, id] } }),
    moveColumnLeft: () => change({ columns: withMoved(columns, placed, id, at - 1) }),
    moveColumnRight: () => change({ columns: withMoved(columns, placed, id, at + 1) }),
  };
  actions[command]();
}
