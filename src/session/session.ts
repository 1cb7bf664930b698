// Everything that a panel's process can be asked.
import { BinaryFileError } from "../core/base/errors";
import { toLocation } from "../core/base/locations";
import { optionalClassColumns } from "../core/formats/huggingFace/labelColumns";
import { workers } from "../core/base/threads/workers";
import { formatCount } from "../core/base/words";
import { decoders } from "../core/media/decoders";
import { sparkCode } from "../core/spark/code/code";
import { commandLine } from "../core/spark/code/commandLine";
import { keepThreadFree } from "../core/storage/local/storage";
import { onWaiting } from "../core/storage/port/waiting";
import { MEDIA } from "../core/table/mediaField";
import { escapeControls } from "../core/table/text";
import { isScalar } from "../core/table/types";
import type { Handlers } from "../protocol/channel";
import type { Status } from "../protocol/data";
import type { ProcessApi, SessionSettings } from "./api";
import { checkHandlers } from "./checker";
import { readPiece, readStart, type CellPlace } from "./content/cellBytes";
import { memberCopies } from "./content/memberCopies";
import { createPreviews } from "./content/previews";
import type { CacheSettings } from "./content/thumbnailCache";
import { createCurrentTable, tableSoFar, wholeTable, type CurrentTable } from "./currentTable";
import { createFactsSwitch, type FactsSwitch } from "./factsSwitch";
import { createKeptViews, type KeptViews } from "./keptViews";
import { listByReason } from "./load/tableNotes";
import { createWalks, type Walks } from "./load/walks";
import { createTasks, type Tasks } from "./tasks";
import { filteredList } from "./view/lists";
import {
  filterForRows,
  MOST_COPIED_ROWS,
  readCellText,
  readPage,
  readPaths,
  refuseMany,
  spreadsheetText,
} from "./view/rows";
import { selectedRows } from "./view/views";
import { firstWish, laterWish } from "./wishes";

interface Parts {
  settings: SessionSettings;
  walks: Walks;
  current: CurrentTable;
  views: KeptViews;
  tasks: Tasks;
  facts: FactsSwitch;
}

const WITHOUT_FACTS = "Spark has no column _media, so these rows lack the facts of their files.";

type HandlersOf<Names extends keyof ProcessApi> = Handlers<Pick<ProcessApi, Names>>;

function loadHandlers({
  settings,
  walks,
  current,
  tasks,
  facts,
}: Parts): HandlersOf<"read" | "tryChoices" | "stop" | "lookForChanges" | "dismiss" | "close"> {
  return {
    async read(request) {
      await facts.pause();
      if (current.status.task)
        throw new BinaryFileError("A job is running in this panel. Wait for it, or cancel it.");
      void current.load(laterWish(request, settings, current)).then(facts.resume);
    },
    async tryChoices({ reading }, signal) {
      const { tryChoices } = await import("./trial/trial");
      return tryChoices({ ...settings.source, ...reading }, walks.last(), signal);
    },
    async stop() {
      const stoppedTask = await tasks.stop();
      if (!stoppedTask) current.stop();
    },
    async lookForChanges() {
      const { panelTable, status } = current;
      if (!panelTable || status.phase !== "ready" || status.changed) return;
      const changed = await panelTable.hasChanged?.();
      if (changed && panelTable === current.panelTable) current.update({ changed: true });
    },
    dismiss({ what }) {
      if (what === "adjustment") return current.dismissAdjustment();
      if (what === "findings") tableSoFar(current).findings = undefined;
      if (what === "similar") tableSoFar(current).likeness = undefined;
      current.update({ [what]: undefined });
    },
    async close() {
      current.stop();
      await tasks.stop();
      await Promise.all([current.panelTable?.close(), decoders.close(), workers.close()]);
    },
  };
}

function viewHandlers({ views }: Parts): HandlersOf<"view" | "page" | "facets"> {
  return {
    async view(request, signal) {
      const view = await views.make(request, signal);
      return view.info;
    },
    page({ view: id, start, count, quick }, signal) {
      const view = views.get(id);
      views.keep(view);
      return readPage(view, start, count, signal, quick);
    },
    facets({ view: id, requested = [] }, signal) {
      const view = views.get(id);
      return view.panelTable.facets(view, requested, signal);
    },
  };
}

function contentHandlers(
  { views }: Parts,
  cache: CacheSettings,
): HandlersOf<"preview" | "cellText" | "contentStart" | "contentPiece" | "memberCopies"> {
  const preview = createPreviews(cache);

  function placeOf(cell: { view: number; position: number; column: string }): CellPlace {
    const view = views.get(cell.view);
    if (cell.position >= view.rows.length)
      throw new BinaryFileError(`There is no row ${formatCount(cell.position + 1)}.`);
    return { view, row: view.rows[cell.position], column: cell.column };
  }

  return {
    preview: ({ size, detailed, page, band, raw, ...cell }, signal) =>
      preview(placeOf(cell), { size, detailed, page, band, raw }, signal),
    cellText(cell, signal) {
      const { view, row, column } = placeOf(cell);
      return readCellText(view, row, column, signal);
    },
    contentStart: (cell, signal) => readStart(placeOf(cell), signal),
    contentPiece: (cell, signal) => readPiece(placeOf(cell), cell.offset, signal),
    memberCopies({ view: id, selection }) {
      const view = views.get(id);
      return memberCopies(view, selectedRows(view, selection));
    },
  };
}

/** Text for the clipboard or an editor. */
function textHandlers({
  current,
  views,
}: Parts): HandlersOf<"pathsOf" | "spreadsheetText" | "code" | "skippedText"> {
  return {
    pathsOf({ view: id, selection, most }) {
      const view = views.get(id);
      const rows = selectedRows(view, selection);
      refuseMany(rows, Math.min(most, MOST_COPIED_ROWS));
      return readPaths(view, rows);
    },
    spreadsheetText({ view: id, selection, columns }) {
      const view = views.get(id);
      return spreadsheetText(view, selectedRows(view, selection), columns);
    },
    async code({ view: id, language }) {
      const view = views.get(id);
      // A query has no filter for a finding or for the items of a list, so it names those rows.
      const namesRows = view.finding ?? view.filters.some((each) => filteredList(view.table, each));
      const where = namesRows ? [await filterForRows(view, view.rows)] : view.filters;
      const query = { ...view.panelTable.query, where };
      const hasFacts = view.panelTable.info.facts === "shown";
      if (language === "command")
        return commandLine(hasFacts ? { ...query, select: ["*", MEDIA.name] } : query);
      return sparkCode(query, language, view.panelTable.schemas, hasFacts ? [WITHOUT_FACTS] : []);
    },
    skippedText({ reason }) {
      const { loaded } = wholeTable(current);
      if (!loaded) return "";
      const listed = listByReason(loaded, reason, MOST_COPIED_ROWS);
      const lines = listed.lines.map(escapeControls);
      const more = listed.count - lines.length;
      if (more)
        lines.push(`and ${formatCount(more)} more; binaryfile explain --json lists them all`);
      return `${lines.join("\n")}\n`;
    },
  };
}

function taskHandlers({
  current,
  views,
  tasks,
  facts,
}: Parts): HandlersOf<"setFacts" | "exportFacts" | "exists" | "runExport"> {
  return {
    setFacts: ({ wanted }) => facts.set(wanted),
    exportFacts({ view: id }) {
      const view = views.getWhole(id);
      const { root, columns, info } = view.panelTable;
      const partitionable = columns
        .filter(({ column }) => isScalar(column.type) && column.source.length === 1)
        .map(({ title }) => title)
        .filter((title) => info.groupings.some((each) => each.title === title));
      const table = view.panelTable.loaded?.table;
      const classColumns = table ? optionalClassColumns(table, partitionable) : [];
      return { root, partitionable, classColumns, filtered: view.info.matching };
    },
    async exists({ path }) {
      const location = toLocation(path);
      const storage = await tableSoFar(current).loaded!.storages(location);
      const found = await storage.stat(location);
      return found !== undefined;
    },
    runExport: (request) => tasks.export(views.getWhole(request.view), request),
  };
}

/** Starts the first load at once. */
export function createSession(
  settings: SessionSettings,
  announce: (status: Status) => void,
): Handlers<ProcessApi> {
  keepThreadFree();
  const walks = createWalks();
  const current = createCurrentTable(settings, walks, announce);
  const views = createKeptViews(current);
  const tasks = createTasks(current.update);
  const facts = createFactsSwitch(current, tasks);
  const parts = { settings, walks, current, views, tasks, facts };
  onWaiting((waiting) => current.update({ waiting }, true));
  void current.load(firstWish(settings)).then(facts.resume);
  return {
    ...loadHandlers(parts),
    ...viewHandlers(parts),
    ...contentHandlers(parts, settings.cache),
    ...textHandlers(parts),
    ...taskHandlers(parts),
    ...checkHandlers(settings, current, views, tasks),
  };
}
