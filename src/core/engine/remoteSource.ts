// A query that a Spark Connect cluster runs.
import { tidyChoices, type Query, type View } from "../base/query";
import { resolveOptions, SESSION_ZONE } from "../scan/options";
import { METADATA } from "../sources/fileColumns";
import type { LoadSettings } from "../sources/load";
import { LOSES_MEMBERS, readsArchives, refuseOldSpark } from "../spark/archives";
import { assumedSchemas, pathsForCluster } from "../spark/code/code";
import { collect, COUNT, countRows } from "../spark/connect/answers";
import { connect, type ClientOptions, type SparkSession } from "../spark/connect/client";
import { parseConnection } from "../spark/connect/connectionString";
import { topCounts, toRelation } from "../spark/connect/relations";
import { exportOnCluster } from "../spark/connect/remoteExport";
import { withDataset } from "../spark/dataset/datasetPlan";
import type { DatasetFacts } from "../spark/dataset/facts";
import type { Schemas } from "../spark/expressions";
import { refuseHub, refuseMedia } from "../spark/localOnly";
import { toSparkPlan, type SparkPlan } from "../spark/plan";
import { quoteColumnName, resolveColumn, selectColumns } from "../table/columns";
import { MEDIA } from "../table/mediaField";
import { findPathColumn } from "../table/pathVectors";
import { rowsOf, type Batch } from "../table/table";
import { field, holdsBinary, type Field, type Value } from "../table/types";
import { remoteFacts } from "./remoteDataset";
import type { Source } from "./source";

/** Up to this many rows, finding the files first spares the cluster from reading the content of all the others. */
const MOST_PICKED_FILES = 2000;
const FILE_PATH = "_metadata.file_path";

export interface RemoteSource extends Source {
  datasetFacts?: DatasetFacts;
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

/** `plan` reads the whole table, without its dataset. */
async function describeTable(
  session: SparkSession,
  query: Query,
  plan: SparkPlan,
  settings: LoadSettings,
): Promise<{ schema: Field[]; datasetFacts?: DatasetFacts }> {
  const { signal } = settings;
  if (readsArchives(query)) {
    refuseOldSpark(await session.version(signal));
    settings.onNote?.(LOSES_MEMBERS);
  }
  if (!tidyChoices(query.dataset))
    return { schema: await session.schemaOf(toRelation(plan), signal) };
  const { facts, ownSchema } = await remoteFacts(session, query, plan, settings);
  const schema = await session.schemaOf(toRelation(withDataset(plan, facts, ownSchema)), signal);
  return { schema, datasetFacts: facts };
}

/** Files come in path order, as they do on this machine. The rows of a table have no order to keep. */
function orderColumn({ format }: Query, schema: Field[]): string | undefined {
  if (format !== "binaryFile" && format !== "image") return undefined;
  const pathColumn = findPathColumn(schema);
  if (!pathColumn) return undefined;
  return format === "image" ? FILE_PATH : quoteColumnName(pathColumn.source);
}

/** If the plan ends in a small limit, finds its files and gives a plan that names them. */
async function narrowedToFiles(
  session: SparkSession,
  plan: SparkPlan,
  orderBy: string,
  signal?: AbortSignal,
): Promise<SparkPlan> {
  const last = plan.steps.at(-1);
  if (last?.op !== "limit" || last.count > MOST_PICKED_FILES) return plan;
  const root = toRelation({ ...plan, select: [FILE_PATH] }, orderBy);
  const batches = collect(session, root, [field("path", "string")], signal);
  const operands = [];
  for await (const { columns } of batches) {
    operands.push(...columns[0].map((path) => ({ value: path as string })));
  }
  return { ...plan, steps: [{ op: "in", column: FILE_PATH, operands, orNull: false }, last] };
}

export async function openRemoteSource(
  query: Query,
  signal?: AbortSignal,
  onNote?: LoadSettings["onNote"],
  client: ClientOptions = { onWait: onNote },
): Promise<RemoteSource> {
  const { sessionZone: zone, compression } = resolveOptions(query.options);
  refuseMedia(query, assumedSchemas(query));
  refuseHub(query);
  const paths = pathsForCluster(query);
  const connection = parseConnection(query.remote!, process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN);
  const wholeTable = { ...query, where: [], select: undefined };
  const wholePlan = toSparkPlan(wholeTable, paths, assumedSchemas(query));
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const session = connect(connection, { [SESSION_ZONE]: timeZone, ...wholePlan.settings }, client);
  const describing = describeTable(session, query, wholePlan, { signal, onNote });
  const { schema, datasetFacts } = await describing.catch(async (error: unknown) => {
    await session.close();
    throw error;
  });
  // `_media` is known here only so that a plan can say why Spark lacks it.
  const schemas: Schemas = { schema, hidden: [METADATA, MEDIA], zone };
  const orderBy = orderColumn(query, schema);

  function planOf({ select, where }: View): SparkPlan {
    // Looking the columns up refuses a name that the table lacks.
    for (const filter of where ?? []) if ("column" in filter) resolveColumn(schemas, filter.column);
    selectColumns(schemas, select);
    const plan = toSparkPlan({ ...query, select, where }, paths, schemas);
    return withDataset(plan, datasetFacts, schema);
  }

  return {
    ...schemas,
    datasetFacts,
    planOf,
    run: (plan, fields, signal) => collect(session, toRelation(plan), fields, signal),
    count: async ({ where }, { signal } = {}) =>
      countRows(session, toRelation(planOf({ where }), orderBy), signal),
    async countBy({ where }, column, most, signal) {
      const root = topCounts(toRelation(planOf({ where }), orderBy), column, most);
      const batches = collect(session, root, [resolveColumn(schemas, column), COUNT], signal);
      const counts = new Map<Value, number>();
      for await (const [value, count] of rowsOf(batches)) counts.set(value, Number(count));
      return counts;
    },
    async *batches(view, { signal } = {}) {
      const columns = selectColumns(schemas, view.select);
      const opensFiles = query.format === "image" || columns.some(({ type }) => holdsBinary(type));
      let plan = planOf(view);
      // The `_metadata` of a member is its archive's, so it cannot pick members.
      if (orderBy && opensFiles && !readsArchives(query))
        plan = await narrowedToFiles(session, plan, orderBy, signal);
      yield* collect(session, toRelation(plan, orderBy, true), columns, signal);
    },
    async export(view, target, options = {}) {
      const withCompression = { ...target, compression: target.compression ?? compression };
      return exportOnCluster(session, planOf(view), orderBy, withCompression, options);
    },
    close: () => session.close(),
  };
}
