// A query's table with its added columns.
import { BinaryFileError } from "../base/errors";
import { READ_FORMATS } from "../base/formats";
import { nameOf, stemOf } from "../base/locations";
import { tidyChoices, type Query } from "../base/query";
import { plural } from "../base/words";
import { Verdict } from "../scan/reasons";
import { walkQuery, type Scan } from "../scan/scan";
import { countSkipped } from "../scan/skipped";
import type { Walk } from "../scan/walkRecord";
import type { ReadContext } from "../sources/contents";
import {
  createContext,
  loadQuery,
  loadScan,
  type LoadedQuery,
  type LoadSettings,
} from "../sources/load";
import { withMedia } from "../sources/mediaColumn";
import { withAddedColumns } from "../table/added";
import { entryPath } from "../table/fileIndex";
import { keepRows, type AddedColumn } from "../table/table";
import { sameName, type Field } from "../table/types";
import { parseChoices, type ParsedChoices } from "./choices";
import { scanDataset } from "./datasetScan";
import { countStrayLines } from "./gaps";
import type { HubDataset } from "./hub/hubTable";
import type { LabelJoin } from "./labels/join";
import { layoutColumns, nameLayoutColumns } from "./layouts";
import { sidecarColumn } from "./sidecarColumn";
import type { Sidecars } from "./sidecars";

/** How the added columns came about. */
export interface Dataset {
  choices: ParsedChoices;
  joins: LabelJoin[];
  sidecars: Sidecars[];
  hub?: HubDataset;
  /** What was assumed, or did not fit. */
  notes: string[];
}

export interface LoadedDataset extends LoadedQuery {
  /** Absent if the query makes no such choices. */
  dataset?: Dataset;
}

/** The files that a key may name. One that a filter leaves out still takes its line. */
function nameableFiles({ walk, verdicts }: Scan): Uint32Array {
  const nameable: number[] = [Verdict.Row, Verdict.Empty, Verdict.Filter, Verdict.Time];
  return keepRows(walk.order, (entry) => nameable.includes(verdicts[entry]));
}

async function joinAll(
  scan: Scan,
  { labels, labelsKey }: ParsedChoices,
  { storages }: ReadContext,
  signal?: AbortSignal,
): Promise<LabelJoin[]> {
  if (!labels.length) return [];
  const { joinLabelFiles } = await import("./labels");
  return joinLabelFiles(scan.walk, nameableFiles(scan), labels, {
    storages,
    signal,
    key: labelsKey,
    unreadFiles: countSkipped(scan)[Verdict.Subfolder],
  });
}

function isTaken(name: string, fields: Field[]): boolean {
  return fields.some((field) => sameName(field.name, name));
}

/** A name that the user chose is theirs to change, so a clash is an error. */
function addChosen(fields: Field[], columns: AddedColumn[]): void {
  for (const { field } of columns) {
    if (isTaken(field.name, fields))
      throw new BinaryFileError(
        `The table already has a column ${field.name}. Give the added one another name.`,
        "COLUMN_ALREADY_EXISTS",
      );
    fields.push(field);
  }
}

/** A file's own names are numbered where they clash. */
function addFound(fields: Field[], columns: AddedColumn[], notes: string[]): void {
  for (const column of columns) {
    const { name } = column.field;
    for (let number = 2; isTaken(column.field.name, fields); number++)
      column.field = { ...column.field, name: `${name}_${number}` };
    if (column.field.name !== name)
      notes.push(
        `The table already has a column ${name}, so the added one is called ${column.field.name}.`,
      );
    fields.push(column.field);
  }
}

/** A pattern or a sidecar that fits no file gives a column of nulls, which is hardly what was meant. */
function misfitNotes(
  { index }: Scan,
  byFolder: AddedColumn[],
  byName: AddedColumn[],
  sidecars: Sidecars[],
): string[] {
  if (!index.rows.length) return [];
  const isEmpty = (column: AddedColumn): boolean =>
    "byEntry" in column && index.rows.every((entry) => column.byEntry.at(entry) === null);
  const example = entryPath(index.entries, index.rows[0]);
  return [
    ...byFolder
      .filter(isEmpty)
      .map(
        ({ field }) =>
          `The layout gives no file a value for ${field.name}. The first file is ${example}.`,
      ),
    ...byName
      .filter(isEmpty)
      .map(
        ({ field }) =>
          `The name layout gives no file a value for ${field.name}. It reads names without their extension, such as "${stemOf(nameOf(example))}".`,
      ),
    ...sidecars
      .filter(({ owners }) => !owners)
      .map(({ extension }) => `No file has a .${extension} sidecar.`),
  ];
}

function labelNotes(joins: LabelJoin[]): string[] {
  const stray = countStrayLines(joins);
  return [
    ...joins.flatMap(({ matchings }) => matchings.flatMap(({ file }) => file.notes)),
    ...joins.flatMap(({ notes }) => notes),
    ...(stray
      ? [`${plural(stray, "line")} of labels ${stray === 1 ? "names" : "name"} no file.`]
      : []),
  ];
}

/** Lists nothing but the folders of sidecars, so other choices can be tried on the same walk. */
export async function loadWalk(
  query: Query,
  walk: Walk,
  context: ReadContext,
  settings: LoadSettings = {},
): Promise<LoadedDataset> {
  const choices = parseChoices(query);
  const { scan: all, sidecars } = await scanDataset(walk, choices, context);
  const loaded: LoadedQuery & { hub?: HubDataset } = choices.hub
    ? await (await import("./hub/hubTable")).loadHub(query, all, context, settings)
    : await loadScan(query, all, context, settings);
  const { hub, ...plain } = loaded;
  const scan = hub ? loaded.scan! : all;
  if (!tidyChoices(query.dataset)) return withMedia(loaded);

  const joins = await joinAll(scan, choices, context, settings.signal);
  const byFolder = layoutColumns(scan, choices.layout);
  const byName = nameLayoutColumns(scan, choices.nameLayout);
  const named = [...byFolder, ...byName];
  const found = [
    ...joins.flatMap(({ columns }) => columns),
    ...sidecars.map((each) => sidecarColumn(each, context)),
  ];
  const notes = [...misfitNotes(scan, byFolder, byName, sidecars), ...labelNotes(joins)];
  const fields = [...loaded.table.schema, ...loaded.table.hidden];
  addChosen(fields, named);
  if (hub) notes.push(...hub.notes);
  if (hub?.splitColumn && isTaken("split", fields)) hub.splitColumn = undefined;
  if (hub?.splitColumn) found.push(hub.splitColumn);
  addFound(fields, found, notes);
  const table = withAddedColumns(loaded.table, [...named, ...found]);
  return withMedia({ ...plain, table, dataset: { choices, joins, sidecars, hub, notes } });
}

export async function loadDataset(
  query: Query,
  settings: LoadSettings = {},
): Promise<LoadedDataset> {
  // A bad choice should fail now, not after a million files.
  parseChoices(query);
  if (!READ_FORMATS[query.format].listed) return withMedia(await loadQuery(query, settings));
  const context = createContext(query, settings.signal);
  const walk = await walkQuery(query, context.options, { ...settings, storages: context.storages });
  return loadWalk(query, walk, context, settings);
}
