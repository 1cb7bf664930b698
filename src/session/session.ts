// Everything that a panel's process can be asked.
import { BinaryFileError } from "../core/base/errors";
import { toLocation } from "../core/base/locations";
import { workers } from "../core/base/threads/workers";
import { formatCount } from "../core/base/words";
import { decoders } from "../core/media/decoders";
import { describeSkipped, skippedEntries } from "../core/scan/skipped";
import { commandLine, sparkCode } from "../core/spark/code/code";
import { escapeControls } from "../core/table/text";
import { isScalar } from "../core/table/types";
import type { Handlers } from "../protocol/channel";
import type { Status } from "../protocol/data";
import type { ProcessApi, SessionSettings } from "./api";
import { readPiece, readStart, type CellPlace } from "./content";
import type { Dataset, View } from "./dataset";
import { createPreviews } from "./previews";
import {
  filterForRows,
  MOST_COPIED_ROWS,
  readPage,
  readPaths,
  refuseMany,
  spreadsheetText,
} from "./rows";
import { createShelf } from "./shelf";
import { createTasks } from "./tasks";
import { makeView, selectedRows } from "./views";

/** The page may still show an earlier view while it waits for the next. */
const KEPT_VIEWS = 4;

export function createSession(
  settings: SessionSettings,
  announce: (status: Status) => void,
): Handlers<ProcessApi> {
  const shelf = createShelf(settings, announce);
  const tasks = createTasks(shelf.update);
  const preview = createPreviews(settings.cache);
  const views = new Map<number, View>();
  let lastViewId = 0;

  function current(complete = false): Dataset {
    if (!shelf.dataset || (complete && shelf.status.phase !== "ready"))
      throw new BinaryFileError(
        "The files have not all been listed. Wait for the listing, or refresh.",
      );
    return shelf.dataset;
  }

  function viewOf(id: number, complete = false): View {
    const view = views.get(id);
    if (!view || (complete && view.dataset !== current(true)))
      throw new BinaryFileError("The rows have changed meanwhile. Try again.");
    return view;
  }

  function placeOf({
    view: id,
    position,
    column,
  }: {
    view: number;
    position: number;
    column: string;
  }): CellPlace {
    const view = viewOf(id);
    if (position >= view.rows.length)
      throw new BinaryFileError(`There is no row ${formatCount(position + 1)}.`);
    return { view, row: view.rows[position], column };
  }

  void shelf.load(settings.reading, false, true);

  return {
    read({ reading, refresh }) {
      if (shelf.status.task)
        throw new BinaryFileError("A job is running in this panel. Wait for it, or cancel it.");
      // Refreshing a first load that did not finish is still a first load.
      void shelf.load(
        reading,
        refresh,
        refresh && !shelf.status.table && reading.format === "binaryFile",
      );
    },
    stop: async () => void ((await tasks.stop()) || shelf.stop()),
    async view(request, signal) {
      const view = await makeView(++lastViewId, current(), request, signal);
      signal.throwIfAborted();
      views.set(view.info.id, view);
      if (views.size > KEPT_VIEWS) views.delete(views.keys().next().value!);
      return view.info;
    },
    page({ view, start, count }, signal) {
      const shown = viewOf(view);
      views.delete(view);
      views.set(view, shown);
      return readPage(shown, start, count, signal);
    },
    facets: ({ view }, signal) => viewOf(view).dataset.facets(viewOf(view), signal),
    preview: (cell, signal) => preview(placeOf(cell), cell.size, signal),
    contentStart: (cell, signal) => readStart(placeOf(cell), signal),
    contentPiece: (cell, signal) => readPiece(placeOf(cell), cell.offset, signal),
    check: () => tasks.check(current(true)),
    async lookForChanges() {
      const { dataset, status } = shelf;
      if (!dataset || status.phase !== "ready" || status.changed) return;
      if ((await dataset.hasChanged?.()) && dataset === shelf.dataset)
        shelf.update({ changed: true });
    },
    dismiss({ what }) {
      if (what === "findings") current().findings = undefined;
      shelf.update({ [what]: undefined });
    },

    pathsOf({ view, selection, most }) {
      const rows = selectedRows(viewOf(view), selection);
      refuseMany(rows, Math.min(most, MOST_COPIED_ROWS));
      return readPaths(viewOf(view), rows);
    },
    spreadsheetText: ({ view, selection, columns }) =>
      spreadsheetText(viewOf(view), selectedRows(viewOf(view), selection), columns),
    async code({ view: id, language }) {
      const view = viewOf(id);
      const query = {
        ...view.dataset.query,
        where: view.finding ? [await filterForRows(view, view.rows)] : view.filters,
      };
      return language === "command"
        ? commandLine(query)
        : sparkCode(query, language, view.dataset.schemas);
    },
    skippedText({ reason }) {
      const scan = current(true).loaded?.scan;
      const entries = scan ? skippedEntries(scan, reason) : new Uint32Array(0);
      const lines = Array.from(entries.subarray(0, MOST_COPIED_ROWS), (entry) =>
        escapeControls(describeSkipped(scan!, entry).path),
      );
      if (entries.length > lines.length)
        lines.push(
          `and ${formatCount(entries.length - lines.length)} more; binaryfile explain --json lists them all`,
        );
      return `${lines.join("\n")}\n`;
    },
    exportFacts({ view }) {
      const {
        dataset: {
          root,
          columns,
          info: { groupings },
        },
        info,
      } = viewOf(view, true);
      const partitionable = columns.filter(
        ({ column, title }) =>
          isScalar(column.type) && groupings.some((each) => each.title === title),
      );
      return {
        root,
        filtered: info.matching,
        partitionable: partitionable.map(({ title }) => title),
      };
    },
    async exists({ path }) {
      const location = toLocation(path);
      return (await (await current().loaded!.storages(location)).stat(location)) !== undefined;
    },
    runExport: (request) => tasks.export(viewOf(request.view, true), request),
    async close() {
      shelf.stop();
      await tasks.stop();
      await Promise.all([shelf.dataset?.close(), decoders.close(), workers.close()]);
    },
  };
}
