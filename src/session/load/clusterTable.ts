// A table on a cluster: the first rows of each query, its true count, and content for the rows on screen.
import { archiveTypeOf, insideOf } from "../../core/base/archivePaths";
import { BinaryFileError } from "../../core/base/errors";
import { READ_FORMATS } from "../../core/base/formats";
import { literalPrefix } from "../../core/base/glob";
import { nameOf, sparkPath } from "../../core/base/locations";
import { optionValue, type Query } from "../../core/base/query";
import { openRemoteSource, type RemoteSource } from "../../core/engine/remoteSource";
import { withLimit } from "../../core/engine/source";
import { readsArchives } from "../../core/spark/archives";
import { absolutePath } from "../../core/spark/plan";
import { quoteColumnName } from "../../core/table/columns";
import { composeTable } from "../../core/table/compose";
import { emptyEntries } from "../../core/table/fileIndex";
import { rowsOf, type Column, type Table } from "../../core/table/table";
import { formatSchema } from "../../core/table/text";
import { isScalar, type Value } from "../../core/table/types";
import type { ColumnInfo } from "../../protocol/data";
import { columnFacet, facetOf } from "../../protocol/facets";
import type { PanelFilter } from "../../protocol/state";
import {
  isBinary,
  lookOfFiles,
  shownColumns,
  type Origins,
  type ShownColumn,
} from "../view/columns";
import { MOST_BARS, valuesFacet } from "../view/facets";
import type { Matches, PanelTable, Scope, View } from "../view/panelTable";
import { recent } from "../view/recent";
import { filterForRows } from "../view/rows";
import { contentFetcher, type FetchContent } from "./clusterContent";

const PREVIEW_ROWS = 1000;
/** Someone is looking at an empty grid, so a read gives up sooner than an export does. */
const CLIENT = { timings: { readPatienceMs: 60_000 } };
/** `path`, `modificationTime`, `length` and `content`. */
const FILE_COLUMNS = 4;
/** The `image` struct. */
const IMAGE_COLUMNS = 1;

/** `rows` hold the values of the `small` columns, which are all but the binary ones. */
function previewTable(
  source: RemoteSource,
  small: ShownColumn[],
  rows: Value[][],
  fetch: FetchContent | undefined,
): Table {
  const pathAt = small.findIndex(({ look }) => look === "path");
  return composeTable({
    schema: source.schema,
    hidden: [],
    zone: source.zone,
    rowCount: rows.length,
    partitionColumns: [],
    files: { entries: emptyEntries(0), rows: new Uint32Array(0), partitions: [] },
    rowPerFile: false,
    listed({ source }) {
      const at = small.findIndex(({ id }) => id === quoteColumnName(source));
      return at < 0 ? undefined : { at: (row) => rows[row][at] };
    },
    async *read(columns, wanted) {
      if (!fetch)
        throw new BinaryFileError(
          "This table has no path column by which to fetch one row's bytes from the cluster.",
        );
      const read = (column: Column): Promise<Value[]> =>
        Promise.all(Array.from(wanted, (row) => fetch(column, rows[row][pathAt] as string)));
      yield { rows: wanted, columns: await Promise.all(columns.map(read)) };
    },
  });
}

type Match = (where: PanelFilter[], signal: AbortSignal) => Promise<Matches>;

function createMatcher(
  source: RemoteSource,
  small: ShownColumn[],
  fetch: FetchContent | undefined,
): Match {
  const previews = recent<Matches>(8);
  const select = small.map(({ id }) => id);
  return (where, signal) =>
    previews(where, async () => {
      const batches = source.batches(withLimit({ where, select }, PREVIEW_ROWS), { signal });
      const rows: Value[][] = [];
      for await (const row of rowsOf(batches)) rows.push(row);
      const count =
        rows.length < PREVIEW_ROWS ? rows.length : await source.count({ where }, { signal });
      return { table: previewTable(source, small, rows, fetch), beyond: count - rows.length };
    });
}

/**
 * Spark puts partition columns after the format's own, and the added ones follow. A table's cannot be
 * told from its others, and neither can the two sorts from each other.
 */
function originsOf({ schema }: RemoteSource, { format, dataset }: Query): Origins {
  const { rowPerFile, decodes } = READ_FORMATS[format];
  const ownColumns = decodes ? IMAGE_COLUMNS : FILE_COLUMNS;
  const others = rowPerFile ? schema.slice(ownColumns).map(({ name }) => name) : [];
  return dataset ? { partitions: [], added: others } : { partitions: others, added: [] };
}

/** The first path, down to the last folder before any wildcard. */
function rootOf({ paths, literal }: Query): string {
  const typed = absolutePath(paths[0]).replace(/\/$/, "");
  if (literal) return typed;
  const prefix = literalPrefix(typed);
  return prefix === typed ? typed : prefix.replace(/\/[^/]*$/, "");
}

function baseOf(path: string, query: Query): string {
  const root = readsArchives(query) && archiveTypeOf(path) ? insideOf(path) : path;
  const hasScheme = /^\w\w+:/.test(root);
  return hasScheme ? root : sparkPath(root);
}

function binaryLookOf({ format, options }: Query, paths: string[]): ColumnInfo["look"] {
  const { rowPerFile, decodes } = READ_FORMATS[format];
  if (!rowPerFile) return "either";
  if (decodes || /^image\//i.test(optionValue(options, "mimeType") ?? "")) return "pictures";
  return lookOfFiles(paths.length, (i) => nameOf(paths[i] ?? ""));
}

async function filtersOfScope(
  view: View,
  scope: Scope,
  selected: Uint32Array,
): Promise<PanelFilter[]> {
  if (scope === "selected") return [await filterForRows(view, selected)];
  return scope === "all" ? [] : view.filters;
}

/** `connection` may hold a token; `query.remote` does not. */
export async function clusterTable(
  query: Query,
  connection: string,
  signal: AbortSignal,
): Promise<PanelTable> {
  const remarks: string[] = [];
  const source = await openRemoteSource(
    { ...query, remote: connection },
    signal,
    (note) => remarks.push(note),
    CLIENT,
  );
  const { rowPerFile } = READ_FORMATS[query.format];
  const origins = originsOf(source, query);
  // The look of the binary columns is known only once the first paths are.
  const small = shownColumns(source.schema, origins, "either", false).filter(
    (each) => !isBinary(each),
  );
  const pathColumn = small.find(({ look }) => look === "path")?.column;
  const fetch = pathColumn && contentFetcher(source, rowPerFile, pathColumn);
  const match = createMatcher(source, small, fetch);

  async function pathOf(table: Table, row: number): Promise<string> {
    if (!pathColumn) return String(row);
    const paths = await table.vector(pathColumn);
    return paths.at(row) as string;
  }

  const { table, beyond } = await match([], signal).catch(async (error: unknown) => {
    await source.close();
    throw error;
  });
  const paths = await Promise.all(
    Array.from({ length: table.rowCount }, (_, row) => pathOf(table, row)),
  );
  const columns = shownColumns(source.schema, origins, binaryLookOf(query, paths), false);
  const groupings = columns
    .filter(({ partition, added, column }) => (partition || added) && isScalar(column.type))
    .map(({ id, title }) => ({ facet: columnFacet(id), title, id }));
  const root = rootOf(query);
  const counted = recent<Map<Value, number>>(32);
  const opened = Date.now();

  return {
    query,
    root,
    columns,
    schemas: source,
    base: rowPerFile ? baseOf(root, query) : undefined,
    info: {
      rowCount: table.rowCount + beyond,
      schemaText: formatSchema(source.schema),
      ofFiles: false,
      searchable: pathColumn !== undefined,
      groupings,
      skipped: [],
      gaps: [],
      remarks,
    },
    match: (filters, _finding, signal) => match(filters, signal),
    facets: (view, _requested, signal) =>
      Promise.all(
        groupings.map(async ({ facet, id }) => {
          const where = view.filters.filter((filter) => facetOf(filter) !== facet);
          const counts = await counted([id, where], () =>
            source.countBy({ where }, id, MOST_BARS, signal),
          );
          return valuesFacet(facet, counts, view);
        }),
      ),
    keyOf: async (table, row) => `${opened}|${await pathOf(table, row)}`,
    async export(view, scope, selected, target, options) {
      const where = await filtersOfScope(view, scope, selected);
      return source.export({ where }, target, options);
    },
    close: () => source.close(),
  };
}
