// The facts of a dataset, as a cluster gives them. This machine's files are never consulted, since they may differ.
import { extensionOf, nameOf } from "../base/locations";
import { withOptions, type Query } from "../base/query";
import { folderColumns } from "../dataset/patterns";
import { resolveOptions } from "../scan/options";
import type { LoadSettings } from "../sources/load";
import { collect, countRows, filesOf, listingPlan } from "../spark/connect/answers";
import type { SparkSession } from "../spark/connect/client";
import { isRefusal } from "../spark/connect/failures";
import { toRelation } from "../spark/connect/relations";
import { assumedFacts } from "../spark/dataset/assumedFacts";
import { accessOptions, withDataset } from "../spark/dataset/datasetPlan";
import type { DatasetFacts, SidecarFacts } from "../spark/dataset/facts";
import type { SparkPlan } from "../spark/plan";
import { rowsOf } from "../table/table";
import { field, sameName, type Field } from "../table/types";
import { remoteLabelFacts } from "./remoteLabels";

/** `path`, `modificationTime`, `length` and `content`. */
const FILE_COLUMNS = 4;

async function emptyFiles(
  session: SparkSession,
  listing: SparkPlan,
  signal?: AbortSignal,
): Promise<string[]> {
  const files = new Set(await filesOf(session, listing, signal));
  if (files.size === (await countRows(session, toRelation(listing), signal))) return [];
  const root = toRelation({ ...listing, select: ["path"] });
  for await (const [path] of rowsOf(collect(session, root, [field("path", "string")], signal)))
    files.delete(path as string);
  return [...files];
}

async function withEmptyFiles(
  session: SparkSession,
  plan: SparkPlan,
  sidecars: SidecarFacts[],
  signal?: AbortSignal,
): Promise<SidecarFacts[]> {
  if (!sidecars.length) return [];
  const paths = [...new Set(sidecars.flatMap((each) => each.paths))];
  const empty = await emptyFiles(session, listingPlan(paths, accessOptions(plan)), signal);
  return sidecars.map((facts) => {
    const isSidecar = (path: string): boolean => extensionOf(nameOf(path)) === facts.extension;
    const emptyOwners = empty.filter((path) => !isSidecar(path));
    return { ...facts, empty: empty.filter(isSidecar), emptyOwners };
  });
}

/** As on this machine, a layout keeps the partition columns if it names none of them and no file is lost. */
async function keepsPartitions(
  session: SparkSession,
  plan: SparkPlan,
  facts: DatasetFacts,
  signal?: AbortSignal,
): Promise<boolean> {
  const files = { ...plan, format: "binaryFile" };
  const schema = await session.schemaOf(toRelation(files), signal).catch((error: unknown) => {
    if (isRefusal(error)) return [];
    throw error;
  });
  const partitions = schema.slice(FILE_COLUMNS);
  const named = folderColumns(facts.choices.layout);
  const clashes = partitions.some((each) => named.some((name) => sameName(name, each.name)));
  if (!partitions.length || clashes) return false;
  const choices = { ...facts.choices, layout: [], nameLayout: [] };
  const count = (recursive: boolean): Promise<number> => {
    const rows = withDataset(files, { ...facts, choices, labels: [], recursive }, schema);
    return countRows(session, toRelation(rows), signal);
  };
  return (await count(false)) === (await count(true));
}

/** `plan` reads the table without its dataset. */
export async function remoteFacts(
  session: SparkSession,
  query: Query,
  plan: SparkPlan,
  settings: LoadSettings,
): Promise<{ facts: DatasetFacts; ownSchema: Field[] }> {
  const { signal } = settings;
  const facts = assumedFacts(query, []);
  facts.sidecars = await withEmptyFiles(session, plan, facts.sidecars, signal);
  if (facts.choices.labels.length)
    Object.assign(facts, await remoteLabelFacts(session, query, plan, settings));
  if (facts.recursive && !resolveOptions(query.options).recursiveFileLookup)
    facts.recursive = !(await keepsPartitions(session, plan, facts, signal));

  // Only now are the names known that the added columns must avoid.
  const options = withOptions(plan.options, facts.recursive ? { recursiveFileLookup: "true" } : {});
  const ownSchema = await session.schemaOf(toRelation({ ...plan, options }), signal);
  const names = [
    ...ownSchema.map(({ name }) => name),
    ...facts.labels.flatMap((each) => each.columns),
  ];
  const named = assumedFacts(query, names).sidecars;
  const sidecars = facts.sidecars.map((each, i) => ({ ...each, column: named[i].column }));
  return { facts: { ...facts, sidecars }, ownSchema };
}
