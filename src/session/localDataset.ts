import { createHash } from "node:crypto";
import {
  commonAncestor,
  extensionOf,
  parentOf,
  sparkPath,
  toLocation,
} from "../core/base/locations";
import { exportRows } from "../core/export/export";
import { IMAGE_EXTENSIONS } from "../core/media/kinds";
import { unknownOptionWarnings } from "../core/scan/options";
import { remarksOn } from "../core/scan/remarks";
import { groupSkipped } from "../core/scan/skipped";
import type { LoadedQuery } from "../core/sources/load";
import { selectColumns } from "../core/table/columns";
import { entryName, fileAt, type FileIndex } from "../core/table/fileIndex";
import { findPathColumn } from "../core/table/pathVectors";
import { allRows, keepRows } from "../core/table/table";
import { formatSchema } from "../core/table/text";
import type { TableInfo } from "../protocol/data";
import { columnFacet } from "../protocol/facets";
import { watchForChanges } from "./changes";
import { shownColumns } from "./columns";
import type { Dataset, ShownColumn } from "./dataset";
import { localFacets } from "./facets";
import { passing } from "./masks";

const SKIPPED_EXAMPLES = 20;
const NEARLY_ALL = 0.8;
/** While the listing runs, this many names stand for all. */
const SAMPLED_NAMES = 2000;
/** A Parquet table's columns that might be classes. */
const MOST_CLASS_COLUMNS = 6;

function shareOfImages({ entries, rows }: FileIndex, complete: boolean): number {
  const step = complete ? 1 : Math.ceil(rows.length / SAMPLED_NAMES);
  let [images, seen] = [0, 0];
  for (let row = 0; row < rows.length; row += step, seen++)
    if (IMAGE_EXTENSIONS.has(extensionOf(entryName(entries, rows[row])))) images++;
  return seen && images / seen;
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

function rootOf({ query, scan }: LoadedQuery): { root: string; isFile: boolean } {
  const root = commonAncestor(
    scan
      ? scan.walk.inputs.patterns.map(({ base }) => base)
      : query.paths.map((path) => toLocation(path)),
  );
  return { root, isFile: !!scan && !!root && !scan.walk.folders.some(({ path }) => path === root) };
}

/** `complete` is false for the rows found so far, of which only what is cheap is worked out. */
export function localDataset(loaded: LoadedQuery, complete: boolean): Dataset {
  const { query, table, scan, options } = loaded;
  const ofFiles = table.rowPerFile;
  const share =
    query.format === "binaryFile" && options.mimeType === undefined
      ? shareOfImages(table.files, complete)
      : 0;
  const pictures =
    query.format === "image" || share === 1 || /^image\//i.test(options.mimeType ?? "");
  const columns = shownColumns(
    table.schema,
    table.partitionColumns,
    pictures ? "pictures" : ofFiles ? "bytes" : "either",
    ofFiles,
  );
  const searchable = ofFiles || !!findPathColumn(table.schema);
  const { root, isFile } = rootOf(loaded);
  const fileKey = (row: number): string => Object.values(fileAt(table.files, row)).join("|");
  let tableKey: string | undefined;

  const dataset: Dataset = {
    query,
    loaded,
    columns,
    root,
    schemas: table,
    base: ofFiles && root ? sparkPath(isFile ? parentOf(root)! : root) : undefined,
    info: {
      ofFiles,
      searchable,
      rowCount: table.rowCount,
      schemaText: formatSchema(table.schema),
      groupings: groupingsOf(columns, searchable, ofFiles),
      skipped:
        scan && complete
          ? groupSkipped(scan, SKIPPED_EXAMPLES).filter(
              ({ reason }) => ofFiles || reason !== "hidden",
            )
          : [],
      remarks: [
        ...unknownOptionWarnings(query.options),
        ...(scan && complete ? remarksOn(scan, query.literal) : []),
      ],
      mostlyImages: !pictures && share >= NEARLY_ALL,
    },
    match: async (filters, finding, signal) => ({
      table,
      passes: await passing(table, filters, dataset.findings, finding, signal),
      beyond: 0,
    }),
    facets: localFacets,
    keyOf(_, row) {
      if (ofFiles) return fileKey(row);
      tableKey ??= createHash("sha1")
        .update(Array.from(table.files.rows, (_, file) => fileKey(file)).join())
        .digest("base64");
      return `${tableKey}|${row}`;
    },
    async export(view, scope, selected, target, exportOptions) {
      let rows = {
        all: allRows(table.rowCount),
        selected,
        filtered: view.rows,
        clean: allRows(table.rowCount),
      }[scope];
      const clean =
        scope === "clean" && (await passing(table, view.filters, dataset.findings, "clean"));
      if (clean) rows = keepRows(rows, (row) => clean[row] === 1);
      return exportRows(loaded, selectColumns(table), rows.toSorted(), target, exportOptions);
    },
    hasChanged: complete ? watchForChanges(loaded, root) : undefined,
    close: async () => {},
  };
  return dataset;
}
