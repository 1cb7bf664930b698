// A panel's table whose files this machine reads itself, from a disk or S3.
import { createHash } from "node:crypto";
import { READ_FORMATS } from "../../core/base/formats";
import {
  commonAncestor,
  extensionOf,
  parentOf,
  sparkPath,
  toLocation,
} from "../../core/base/locations";
import { exportRows } from "../../core/export/export";
import { IMAGE_EXTENSIONS } from "../../core/media/kinds";
import { unknownOptionWarnings } from "../../core/scan/options";
import { remarksOn } from "../../core/scan/remarks";
import { groupSkipped } from "../../core/scan/skipped";
import type { LoadedQuery } from "../../core/sources/load";
import { selectColumns } from "../../core/table/columns";
import { entryName, fileAt, type FileIndex } from "../../core/table/fileIndex";
import { findPathColumn } from "../../core/table/pathVectors";
import { allRows, keepRows, type Table } from "../../core/table/table";
import { formatSchema } from "../../core/table/text";
import type { ColumnInfo, TableInfo } from "../../protocol/data";
import { columnFacet } from "../../protocol/facets";
import { shownColumns, type ShownColumn } from "../view/columns";
import { localFacets } from "../view/facets";
import { combinedMask } from "../view/masks";
import type { PanelTable, Scope, View } from "../view/panelTable";
import { watchForChanges } from "./changes";

const SKIPPED_EXAMPLES = 20;
const NEARLY_ALL = 0.8;
/** While the listing runs, this many names stand for all. */
const SAMPLED_NAMES = 2000;
/** A Parquet table's columns that might be classes. */
const MOST_CLASS_COLUMNS = 6;

function shareOfImages({ entries, rows }: FileIndex, complete: boolean): number {
  const step = complete ? 1 : Math.ceil(rows.length / SAMPLED_NAMES);
  let images = 0;
  let seen = 0;
  for (let row = 0; row < rows.length; row += step) {
    seen++;
    if (IMAGE_EXTENSIONS.has(extensionOf(entryName(entries, rows[row])))) images++;
  }
  return seen ? images / seen : 0;
}

/** How the binary cells look, and whether a few other files are all that keeps them from being pictures. */
function binaryLookOf(
  { query, table, options }: LoadedQuery,
  complete: boolean,
): { look: ColumnInfo["look"]; mostlyImages: boolean } {
  const { decodes } = READ_FORMATS[query.format];
  if (decodes || /^image\//i.test(options.mimeType ?? ""))
    return { look: "pictures", mostlyImages: false };
  if (!table.rowPerFile) return { look: "either", mostlyImages: false };
  const share = options.mimeType === undefined ? shareOfImages(table.files, complete) : 0;
  if (share === 1) return { look: "pictures", mostlyImages: false };
  return { look: "bytes", mostlyImages: share >= NEARLY_ALL };
}

function groupingsOf(
  columns: ShownColumn[],
  searchable: boolean,
  ofFiles: boolean,
): TableInfo["groupings"] {
  const mayBeClass = ({ look, partition, column }: ShownColumn): boolean =>
    !ofFiles &&
    !partition &&
    look !== "path" &&
    column.source.length === 1 &&
    column.name !== "length" &&
    /^(string|boolean|byte|short|integer|long|date)$/.test(column.type.kind);
  const classes = [
    ...columns.filter(({ partition }) => partition),
    ...columns.filter(mayBeClass).slice(0, MOST_CLASS_COLUMNS),
  ];
  return [
    ...classes.map(({ id, title }) => ({ facet: columnFacet(id), title })),
    ...(searchable ? ["folder", "extension"] : []).map((facet) => ({ facet, title: facet })),
  ];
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

/** What the listing left out, and what else the user should know of it. */
function notesOn(
  { query, table, scan }: LoadedQuery,
  complete: boolean,
): Pick<TableInfo, "skipped" | "remarks"> {
  const warnings = unknownOptionWarnings(query.options);
  if (!scan || !complete) return { skipped: [], remarks: warnings };
  const groups = groupSkipped(scan, SKIPPED_EXAMPLES);
  return {
    skipped: groups.filter(({ reason }) => table.rowPerFile || reason !== "hidden"),
    remarks: [...warnings, ...remarksOn(scan, query.literal)],
  };
}

/** A row is known by its file, or else by all of the table's files and its number. */
function rowKeys({ files, rowPerFile }: Table): (row: number) => string {
  const fileKey = (file: number): string => Object.values(fileAt(files, file)).join("|");
  if (rowPerFile) return fileKey;
  let tableKey: string | undefined;
  return (row) => {
    tableKey ??= createHash("sha1")
      .update(Array.from(files.rows, (_, file) => fileKey(file)).join())
      .digest("base64");
    return `${tableKey}|${row}`;
  };
}

async function rowsInScope(view: View, scope: Scope, selected: Uint32Array): Promise<Uint32Array> {
  const { table, filters, panelTable } = view;
  if (scope === "selected") return selected;
  if (scope === "filtered") return view.rows;
  const all = allRows(table.rowCount);
  if (scope === "all") return all;
  const clean = await combinedMask(table, filters, panelTable.findings, "clean");
  return clean ? keepRows(all, (row) => clean[row] === 1) : all;
}

/** `complete` is false for the rows found so far, of which only what is cheap is worked out. */
export function localTable(loaded: LoadedQuery, complete: boolean): PanelTable {
  const { query, table } = loaded;
  const ofFiles = table.rowPerFile;
  const { look, mostlyImages } = binaryLookOf(loaded, complete);
  const columns = shownColumns(table.schema, table.partitionColumns, look, ofFiles);
  const searchable = ofFiles || !!findPathColumn(table.schema);
  const root = rootOf(loaded);
  const keyOfRow = rowKeys(table);

  const panelTable: PanelTable = {
    query,
    loaded,
    columns,
    root,
    schemas: { ...table, local: complete ? loaded : undefined },
    base: baseOf(loaded, root),
    info: {
      ofFiles,
      searchable,
      mostlyImages,
      rowCount: table.rowCount,
      schemaText: formatSchema(table.schema),
      groupings: groupingsOf(columns, searchable, ofFiles),
      ...notesOn(loaded, complete),
    },
    async match(filters, finding, signal) {
      const passes = await combinedMask(table, filters, panelTable.findings, finding, signal);
      return { table, passes, beyond: 0 };
    },
    facets: localFacets,
    keyOf: (_, row) => keyOfRow(row),
    async export(view, scope, selected, target, options) {
      const rows = await rowsInScope(view, scope, selected);
      return exportRows(loaded, selectColumns(table), rows.toSorted(), target, options);
    },
    hasChanged: complete ? watchForChanges(loaded, root) : undefined,
    close: async () => {},
  };
  return panelTable;
}
