// A panel's table whose files this machine reads itself, from a disk or S3.
import { createHash } from "node:crypto";
import { BinaryFileError } from "../../core/base/errors";
import { READ_FORMATS } from "../../core/base/formats";
import { commonAncestor, parentOf, sparkPath, toLocation } from "../../core/base/locations";
import type { LoadedDataset } from "../../core/dataset/load";
import { exportRows } from "../../core/export/export";
import type { LoadedQuery } from "../../core/sources/load";
import { cellsOf } from "../../core/sources/mediaColumn";
import { selectColumns } from "../../core/table/columns";
import { entryName, fileAt } from "../../core/table/fileIndex";
import { withLazyShown } from "../../core/table/lazy";
import { findPathColumn } from "../../core/table/pathVectors";
import { allRows, type Table } from "../../core/table/table";
import { formatSchema } from "../../core/table/text";
import type { ColumnInfo } from "../../protocol/data";
import { cleanRows, type CleanRows } from "../view/cleanRows";
import { lookOfFiles, shownColumns, withDecodedPictures } from "../view/columns";
import { localFacets } from "../view/facets";
import { factColumns } from "../view/factColumns";
import { combinedMask } from "../view/masks";
import type { PanelTable, Scope, View } from "../view/panelTable";
import { watchForChanges } from "./changes";
import { groupingsOf } from "./groupings";
import { notesOn } from "./tableNotes";

/** While the listing runs, this many names stand for all. */
const SAMPLED_NAMES = 2000;
const ARCHIVE_AMONG_NAMES = /\.(zip|tar|tar\.gz|tgz)(\/|$)/i;

function binaryLookOf(
  { query, table, options }: LoadedQuery,
  complete: boolean,
): ColumnInfo["look"] {
  const { decodes } = READ_FORMATS[query.format];
  if (decodes || /^image\//i.test(options.mimeType ?? "")) return "pictures";
  if (!table.rowPerFile) return "either";
  if (options.mimeType !== undefined) return "bytes";
  const { entries, rows } = table.files;
  const step = complete ? 1 : Math.ceil(rows.length / SAMPLED_NAMES);
  return lookOfFiles(Math.ceil(rows.length / step), (i) => entryName(entries, rows[i * step]));
}

function hasArchives({ scan }: LoadedQuery): boolean {
  return !!scan?.walk.entries.folders.some(({ names }) => ARCHIVE_AMONG_NAMES.test(names));
}

function rootOf({ query, scan }: LoadedQuery): string {
  const locations = scan
    ? scan.walk.inputs.patterns.map(({ base }) => base)
    : query.paths.map((path) => toLocation(path));
  return commonAncestor(locations);
}

function baseOf({ table, scan }: LoadedQuery, root: string): string | undefined {
  if (!table.rowPerFile || !root) return undefined;
  const isFile = scan && !scan.walk.folders.some(({ path }) => path === root);
  return sparkPath(isFile ? parentOf(root)! : root);
}

/** A row is known by its file, or else by all of the table's files and its number. */
function rowKeys({ files, rowPerFile }: Table): (row: number) => string {
  function fileKey(file: number): string {
    const { path, size, time, place = [] } = fileAt(files, file);
    return [path, size, time, ...Array.from(place)].join("|");
  }

  if (rowPerFile) return fileKey;
  let tableKey: string | undefined;
  return (row) => {
    tableKey ??= createHash("sha1")
      .update(Array.from(files.rows, (_, file) => fileKey(file)).join())
      .digest("base64");
    return `${tableKey}|${row}`;
  };
}

async function rowsInScope(
  view: View,
  scope: Scope,
  selected: Uint32Array,
): Promise<{ rows: Uint32Array } & Partial<CleanRows>> {
  const { table, filters, panelTable } = view;
  if (scope === "selected") return { rows: selected };
  if (scope === "filtered") return { rows: view.rows };
  if (scope === "all") return { rows: allRows(table.rowCount) };
  if (!panelTable.findings)
    throw new BinaryFileError("There are no findings to leave out. Run Check Files first.");
  const passes = await combinedMask(table, filters, undefined, undefined);
  return cleanRows(panelTable.findings, table.rowCount, passes);
}

/** `complete` is false for the rows found so far, of which only what is cheap is worked out. */
export function localTable(
  plain: LoadedDataset,
  complete: boolean,
  doubts: string[],
  showsFacts = false,
): PanelTable {
  const loaded = showsFacts ? { ...plain, table: withLazyShown(plain.table) } : plain;
  const { query, table } = loaded;
  const ofFiles = table.rowPerFile;
  const added = (table.added ?? []).map(({ field }) => field.name);
  const origins = { partitions: table.partitionColumns, added, classes: table.classColumns };
  const { schema } = plain.table;
  const look = binaryLookOf(loaded, complete);
  const own = withDecodedPictures(shownColumns(schema, origins, look, ofFiles), schema);
  const columns = showsFacts ? [...own, ...factColumns(table, own)] : own;
  const searchable = ofFiles || !!findPathColumn(table.schema);
  const root = rootOf(loaded);
  const keyOfRow = rowKeys(table);

  function withFacts(shown: boolean): PanelTable {
    const next = localTable(plain, complete, doubts, shown);
    next.findings = panelTable.findings;
    next.signatures = panelTable.signatures;
    next.likeness = panelTable.likeness;
    next.hasChanged = panelTable.hasChanged;
    return next;
  }

  const panelTable: PanelTable = {
    query,
    loaded,
    columns,
    root,
    schemas: { ...plain.table, local: complete ? plain : undefined },
    base: baseOf(loaded, root),
    info: {
      ofFiles,
      searchable,
      hasArchives: hasArchives(loaded),
      checkable: ofFiles || !!cellsOf(table),
      facts: table.lazy && (showsFacts ? "shown" : "offered"),
      rowCount: table.rowCount,
      schemaText: formatSchema(table.schema),
      groupings: groupingsOf(table, columns, searchable),
      ...notesOn(loaded, complete, doubts),
    },
    async match(filters, finding, signal) {
      const passes = await combinedMask(table, filters, panelTable.findings, finding, signal);
      return { table, passes, beyond: 0 };
    },
    facets: localFacets,
    keyOf: (_, row) => keyOfRow(row),
    async export(view, scope, selected, target, options) {
      const { rows, leftOut, notes = [] } = await rowsInScope(view, scope, selected);
      for (const note of notes) options.onNote?.(note);
      const summary = await exportRows(
        loaded,
        selectColumns(table),
        rows.toSorted(),
        target,
        options,
      );
      return leftOut ? { ...summary, leftOut } : summary;
    },
    withFacts: table.lazy && withFacts,
    hasChanged: complete ? watchForChanges(loaded, root) : undefined,
    close: async () => {},
  };
  return panelTable;
}
