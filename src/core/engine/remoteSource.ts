import type { Query, View } from "../base/query";
import { resolveOptions, SESSION_ZONE } from "../scan/options";
import { METADATA } from "../sources/fileColumns";
import { assumedSchemas, pathsForCluster } from "../spark/code/code";
import { decodeArrow } from "../spark/connect/arrow";
import { connect } from "../spark/connect/client";
import { parseConnection } from "../spark/connect/connectionString";
import { countOf, topCounts, toRelation, type Relation } from "../spark/connect/relations";
import { exportOnCluster } from "../spark/connect/remoteExport";
import type { Schemas } from "../spark/expressions";
import { toSparkPlan, type SparkPlan } from "../spark/plan";
import { quoteColumnName, resolveColumn, selectColumns } from "../table/columns";
import { findPathColumn } from "../table/pathVectors";
import { allRows, rowsOf, type Batch } from "../table/table";
import { field, holdsBinary, type Field, type Value } from "../table/types";
import type { Source } from "./source";

/** Up to this many rows, finding the files first spares the cluster from reading the content of all the others. */
const MOST_PICKED_FILES = 2000;
const FILE_PATH = "_metadata.file_path";

export interface RemoteSource extends Source {
  /** Runs any plan in the same session. */
  run(plan: SparkPlan, fields: Field[], signal?: AbortSignal): AsyncIterable<Batch>;
  planOf(view: View): SparkPlan;
  countBy(
    view: View,
    column: string,
    most: number,
    signal?: AbortSignal,
  ): Promise<Map<Value, number>>;
}

export async function openRemoteSource(query: Query, signal?: AbortSignal): Promise<RemoteSource> {
  const { sessionZone: zone, compression } = resolveOptions(query.options);
  const paths = pathsForCluster(query);
  const session = connect(
    parseConnection(query.remote!, process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN),
  );
  let schemas: Schemas;
  try {
    const plan = toSparkPlan(
      { ...query, where: [], select: undefined },
      paths,
      assumedSchemas(query),
    );
    await session.configure(
      { [SESSION_ZONE]: Intl.DateTimeFormat().resolvedOptions().timeZone, ...plan.settings },
      signal,
    );
    schemas = {
      schema: await session.schemaOf(toRelation(plan), signal),
      hidden: [METADATA],
      zone,
    };
  } catch (error) {
    await session.close();
    throw error;
  }

  // Files come in path order, as they do on this machine. The rows of a table have no order to keep.
  const pathColumn =
    query.format === "binaryFile" || query.format === "image"
      ? findPathColumn(schemas.schema)
      : undefined;
  const orderBy =
    pathColumn && (query.format === "image" ? FILE_PATH : quoteColumnName(pathColumn.source));

  function planOf({ select, where }: View): SparkPlan {
    for (const filter of where ?? []) if ("column" in filter) resolveColumn(schemas, filter.column);
    selectColumns(schemas, select);
    return toSparkPlan({ ...query, select, where }, paths, schemas);
  }

  async function* collect(
    root: Relation,
    fields: Field[],
    signal?: AbortSignal,
  ): AsyncGenerator<Batch> {
    for await (const { arrowBatch } of session.execute({ root }, signal)) {
      if (arrowBatch?.rowCount)
        yield { rows: allRows(arrowBatch.rowCount), columns: decodeArrow(arrowBatch.data, fields) };
    }
  }

  async function narrowedToFiles(plan: SparkPlan, signal?: AbortSignal): Promise<SparkPlan> {
    const last = plan.steps.at(-1);
    if (last?.op !== "limit" || last.count > MOST_PICKED_FILES) return plan;
    const operands = [];
    for await (const { columns } of collect(
      toRelation({ ...plan, select: [FILE_PATH] }, orderBy),
      [field("path", "string")],
      signal,
    )) {
      operands.push(...columns[0].map((path) => ({ value: path as string })));
    }
    return { ...plan, steps: [{ op: "in", column: FILE_PATH, operands, orNull: false }, last] };
  }

  return {
    ...schemas,
    planOf,
    run: (plan, fields, signal) => collect(toRelation(plan), fields, signal),
    async count({ where }, signal) {
      let count = 0;
      for await (const { columns } of collect(
        countOf(toRelation(planOf({ where }), orderBy)),
        [field("count", "long")],
        signal,
      ))
        count = Number(columns[0][0]);
      return count;
    },
    async countBy({ where }, column, most, signal) {
      const counts = new Map<Value, number>();
      const root = topCounts(toRelation(planOf({ where }), orderBy), column, most);
      for await (const [value, count] of rowsOf(
        collect(root, [resolveColumn(schemas, column), field("count", "long")], signal),
      ))
        counts.set(value, Number(count));
      return counts;
    },
    async *batches(view, { signal } = {}) {
      const columns = selectColumns(schemas, view.select);
      const opensFiles =
        orderBy && (query.format === "image" || columns.some(({ type }) => holdsBinary(type)));
      const plan = opensFiles ? await narrowedToFiles(planOf(view), signal) : planOf(view);
      yield* collect(toRelation(plan, orderBy, true), columns, signal);
    },
    export: async (view, target, options = {}) =>
      exportOnCluster(
        session,
        planOf(view),
        orderBy,
        { ...target, compression: target.compression ?? compression },
        options,
      ),
    close: () => session.close(),
  };
}
