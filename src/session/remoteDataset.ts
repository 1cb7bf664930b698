// A table on a cluster: the first rows of each query, its true count, and content for the rows on screen.
import { setTimeout as sleep } from "node:timers/promises";
import { BinaryFileError } from "../core/base/errors";
import { literalPrefix } from "../core/base/glob";
import { extensionOf, nameOf, sparkPath } from "../core/base/locations";
import { optionValue, type Query } from "../core/base/query";
import { openRemoteSource, type RemoteSource } from "../core/engine/remoteSource";
import { withLimit } from "../core/engine/source";
import { IMAGE_EXTENSIONS } from "../core/media/kinds";
import { absolutePath, escapePath } from "../core/spark/plan";
import { quoteColumnName } from "../core/table/columns";
import { composeTable } from "../core/table/compose";
import { emptyEntries } from "../core/table/fileIndex";
import { plainPath } from "../core/table/pathVectors";
import { rowsOf, type Column, type Table } from "../core/table/table";
import { formatSchema } from "../core/table/text";
import { field, type Value } from "../core/table/types";
import { columnFacet, facetOf } from "../protocol/facets";
import type { PanelFilter } from "../protocol/state";
import { shownColumns } from "./columns";
import type { Dataset, Matches, ShownColumn } from "./dataset";
import { MOST_BARS, valuesFacet } from "./facets";
import { recent } from "./recent";
import { filterForRows } from "./rows";

const PREVIEW_ROWS = 1000;
/** The cells of one screen ask within this time, and share one Spark job. */
const GATHER_MS = 60;

type Fetch = (column: Column, path: string) => Promise<Value>;

/** Files are loaded by name, so the cluster opens no others. An image's own file is smaller than its pixels. */
function contentFetcher(source: RemoteSource, ofFiles: boolean, pathColumn: Column): Fetch {
  const gathering = new Map<Column, { paths: Set<string>; found: Promise<Map<Value, Value>> }>();
  const keyOf = (path: string): string => (ofFiles ? plainPath(pathColumn, path) : path);

  async function fetchAll(column: Column, paths: string[]): Promise<Map<Value, Value>> {
    const name = quoteColumnName(pathColumn.source);
    const plan = ofFiles
      ? {
          ...source.planOf({}),
          format: "binaryFile",
          paths: paths.map(escapePath),
          steps: [],
          select: ["path", "content"],
        }
      : source.planOf({
          where: [{ kind: "in", column: name, values: paths }],
          select: [name, quoteColumnName(column.source)],
        });
    if (ofFiles) plan.options = { ...plan.options, recursiveFileLookup: "true" };
    const found = new Map<Value, Value>();
    for await (const [path, content] of rowsOf(
      source.run(plan, [field("path", "string"), field("content", "binary")]),
    ))
      found.set(path, content);
    return found;
  }

  return async (column, path) => {
    if (!gathering.has(column)) {
      const paths = new Set<string>();
      const found = sleep(GATHER_MS).then(() => {
        gathering.delete(column);
        return fetchAll(column, [...paths]);
      });
      gathering.set(column, { paths, found });
    }
    const { paths, found } = gathering.get(column)!;
    paths.add(keyOf(path));
    return (await found).get(keyOf(path)) ?? null;
  };
}

function previewTable(
  source: RemoteSource,
  small: ShownColumn[],
  rows: Value[][],
  fetch: Fetch | undefined,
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

/** `connection` may hold a token; `query.remote` does not. */
export async function remoteDataset(
  query: Query,
  connection: string,
  signal: AbortSignal,
): Promise<Dataset> {
  const source = await openRemoteSource({ ...query, remote: connection }, signal);
  const dataColumns = { binaryFile: 4, image: 1, parquet: Infinity, delta: Infinity }[query.format];
  const ofFiles = dataColumns < Infinity;
  const partitions = source.schema.slice(dataColumns).map(({ name }) => name);
  const columns = shownColumns(source.schema, partitions, "either", false);
  const small = columns.filter(({ column }) => column.type.kind !== "binary");
  const pathAt = small.findIndex(({ look }) => look === "path");
  const fetch = pathAt < 0 ? undefined : contentFetcher(source, ofFiles, small[pathAt].column);
  const [previews, counted] = [recent<Matches>(8), recent<Map<Value, number>>(32)];

  const match = (where: PanelFilter[], _: unknown, signal: AbortSignal): Promise<Matches> =>
    previews(where, async () => {
      const rows: Value[][] = [];
      for await (const row of rowsOf(
        source.batches(withLimit({ where, select: small.map(({ id }) => id) }, PREVIEW_ROWS), {
          signal,
        }),
      ))
        rows.push(row);
      const beyond =
        rows.length < PREVIEW_ROWS ? 0 : (await source.count({ where }, signal)) - rows.length;
      return { table: previewTable(source, small, rows, fetch), beyond };
    });
  const pathOf = async (table: Table, row: number): Promise<string> =>
    pathAt < 0 ? String(row) : ((await table.vector(small[pathAt].column)).at(row) as string);

  const { table, beyond } = await match([], undefined, signal).catch(async (error: unknown) => {
    await source.close();
    throw error;
  });
  const paths = await Promise.all(
    Array.from({ length: table.rowCount }, (_, row) => pathOf(table, row)),
  );
  const pictures =
    query.format === "image" ||
    /^image\//i.test(optionValue(query.options, "mimeType") ?? "") ||
    paths.every((path) => IMAGE_EXTENSIONS.has(extensionOf(nameOf(path ?? ""))));
  const typed = absolutePath(query.paths[0]).replace(/\/$/, "");
  const root =
    query.literal || literalPrefix(typed) === typed
      ? typed
      : literalPrefix(typed).replace(/\/[^/]*$/, "");
  const groupings = columns
    .filter(({ partition }) => partition)
    .map(({ id, title }) => ({ facet: columnFacet(id), title, id }));
  const opened = Date.now();

  return {
    query,
    root,
    match,
    schemas: source,
    columns: ofFiles
      ? shownColumns(source.schema, partitions, pictures ? "pictures" : "bytes", false)
      : columns,
    base: ofFiles ? (/^\w\w+:/.test(root) ? root : sparkPath(root)) : undefined,
    info: {
      rowCount: table.rowCount + beyond,
      schemaText: formatSchema(source.schema),
      ofFiles: false,
      searchable: pathAt >= 0,
      groupings,
      skipped: [],
      remarks: [],
      mostlyImages: false,
    },
    facets: (view, signal) =>
      Promise.all(
        groupings.map(async ({ facet, id }) => {
          const where = view.filters.filter((filter) => facetOf(filter) !== facet);
          return valuesFacet(
            facet,
            await counted([id, where], () => source.countBy({ where }, id, MOST_BARS, signal)),
            view,
          );
        }),
      ),
    keyOf: async (table, row) => `${opened}|${await pathOf(table, row)}`,
    async export(view, scope, selected, target, options) {
      const where =
        scope === "selected"
          ? [await filterForRows(view, selected)]
          : scope === "all"
            ? []
            : view.filters;
      return source.export({ where }, target, options);
    },
    close: () => source.close(),
  };
}
