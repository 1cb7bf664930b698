// Asks a cluster for rows, counts and lists of files.
import { unescapeUri } from "../../base/locations";
import { allRows, type Batch } from "../../table/table";
import { field, type Field } from "../../table/types";
import type { SparkPlan } from "../plan";
import { decodeArrow } from "./arrow";
import type { SparkSession } from "./client";
import { countOf, toRelation } from "./relations";
import type { Relation } from "./treeMessages";

export const COUNT = field("count", "long");

export async function* collect(
  session: SparkSession,
  root: Relation,
  fields: Field[],
  signal?: AbortSignal,
): AsyncGenerator<Batch> {
  for await (const { arrowBatch } of session.execute({ root }, signal)) {
    if (!arrowBatch?.rowCount) continue;
    yield {
      rows: allRows(arrowBatch.rowCount),
      columns: decodeArrow(arrowBatch.data, fields, session.zone),
    };
  }
}

export async function countRows(
  session: SparkSession,
  relation: Relation,
  signal?: AbortSignal,
): Promise<number> {
  let count = 0;
  for await (const { columns } of collect(session, countOf(relation), [COUNT], signal))
    count = Number(columns[0][0]);
  return count;
}

/** Every file under the paths. */
export function listingPlan(paths: string[], options: SparkPlan["options"]): SparkPlan {
  const recursive = { ...options, recursiveFileLookup: "true" };
  return { settings: {}, format: "binaryFile", options: recursive, paths, steps: [] };
}

/** Spelled as in `path`. Unlike the plan's rows, these include the empty files. */
export async function filesOf(
  session: SparkSession,
  plan: SparkPlan,
  signal?: AbortSignal,
): Promise<string[]> {
  const uris = await session.inputFiles(toRelation(plan), signal);
  return uris.map((uri) => unescapeUri(uri).replace(/^([^/]+:)\/\/\//, "$1/"));
}
