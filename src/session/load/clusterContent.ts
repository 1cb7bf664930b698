// Fetches the bytes of single cells from a cluster.
import { setTimeout as sleep } from "node:timers/promises";
import { splitMemberPath } from "../../core/base/archivePaths";
import type { RemoteSource } from "../../core/engine/remoteSource";
import { loadablePath } from "../../core/spark/archives";
import { escapePath, type SparkPlan } from "../../core/spark/plan";
import { quoteColumnName } from "../../core/table/columns";
import { plainPath } from "../../core/table/pathVectors";
import { rowsOf, type Column } from "../../core/table/table";
import { field, type Value } from "../../core/table/types";

/** The cells of one screen ask within this time, and share one Spark job. */
const GATHER_MS = 60;

export type FetchContent = (column: Column, path: string) => Promise<Value>;

/** Files are loaded by name, so the cluster opens no others. An image's own file is smaller than its pixels. */
function planForFiles(source: RemoteSource, paths: string[]): SparkPlan {
  const plan = source.planOf({});
  const files = [...new Set(paths.map(loadablePath))];
  const operands = paths.map((value) => ({ value }));
  return {
    ...plan,
    format: "binaryFile",
    options: { ...plan.options, recursiveFileLookup: "true" },
    paths: files.map(escapePath),
    dataset: undefined,
    // An archive gives all its members.
    steps: paths.some(splitMemberPath)
      ? [{ op: "in", column: "path", operands, orNull: false }]
      : [],
    select: ["path", "content"],
  };
}

function planForCells(
  source: RemoteSource,
  pathColumn: Column,
  column: Column,
  paths: string[],
): SparkPlan {
  const name = quoteColumnName(pathColumn.source);
  return source.planOf({
    where: [{ kind: "in", column: name, values: paths }],
    select: [name, quoteColumnName(column.source)],
  });
}

export function contentFetcher(
  source: RemoteSource,
  ofFiles: boolean,
  pathColumn: Column,
): FetchContent {
  const gathering = new Map<Column, { paths: Set<string>; found: Promise<Map<Value, Value>> }>();
  const keyOf = (path: string): string => (ofFiles ? plainPath(pathColumn, path) : path);

  async function fetchAll(column: Column, paths: string[]): Promise<Map<Value, Value>> {
    const plan = ofFiles
      ? planForFiles(source, paths)
      : planForCells(source, pathColumn, column, paths);
    const batches = source.run(plan, [field("path", "string"), field("content", "binary")]);
    const found = new Map<Value, Value>();
    for await (const [path, content] of rowsOf(batches)) found.set(path, content);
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
    const contents = await found;
    return contents.get(keyOf(path)) ?? null;
  };
}
