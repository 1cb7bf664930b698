// A query as a program for Spark.
import { BinaryFileError } from "../../base/errors";
import { isClusterPath, toLocation } from "../../base/locations";
import {
  tidyChoices,
  withOptions,
  withoutSecretOptions,
  type Language,
  type Query,
} from "../../base/query";
import { formatCount } from "../../base/words";
import { loadDataset, type LoadedDataset } from "../../dataset/load";
import { CARD_NAME } from "../../formats/huggingFace/cardText";
import { toPattern } from "../../scan/inputs";
import { resolveOptions } from "../../scan/options";
import { Verdict } from "../../scan/reasons";
import { createContext } from "../../sources/load";
import { createSpeller } from "../../storage/local/spelling";
import { entryName } from "../../table/fileIndex";
import { field } from "../../table/types";
import { LOSES_MEMBERS, NEEDS_RELEASE, readsArchives } from "../archives";
import { assumedFacts } from "../dataset/assumedFacts";
import { withDataset } from "../dataset/datasetPlan";
import { unlikeHere, type DatasetFacts } from "../dataset/facts";
import { remarksOnClasses, withHub } from "../dataset/hubPlan";
import { localFacts } from "../dataset/localFacts";
import type { Schemas } from "../expressions";
import { refuseHub } from "../localOnly";
import { absolutePath, escapePath, patternPath, toSparkPlan, type SparkPlan } from "../plan";
import { formatProgram } from "./languages";

/** For code about a path that cannot be read from here. Other columns' values go as text, for Spark to cast. */
export function assumedSchemas({ format, options }: Query): Schemas {
  const image = field("image", { kind: "struct", fields: [field("origin", "string")] });
  const schema =
    format === "image"
      ? [image]
      : [field("path", "string"), field("modificationTime", "timestamp"), field("length", "long")];
  return { schema, hidden: [], zone: resolveOptions(options).sessionZone };
}

export function pathsForCluster({ paths, literal, format }: Query): string[] {
  return paths.map((path) =>
    literal && format !== "delta" ? escapePath(absolutePath(path)) : absolutePath(path),
  );
}

async function pathsForSpark(query: Query): Promise<string[]> {
  if (query.remote !== undefined || query.format === "delta" || query.paths.some(isClusterPath))
    return pathsForCluster(query);
  const { storages } = createContext(query);
  const spell = createSpeller();
  const locations = query.paths.map((path) => spell(toLocation(path)));
  return Promise.all(
    locations.map(async (location) => {
      const storage = await storages(location);
      const pattern = await toPattern(location, storage, query.literal);
      return patternPath(pattern);
    }),
  );
}

/** What the code is about: a table, and whichever it has of a load on this machine and a cluster's facts. */
export interface CodeSubject extends Schemas {
  local?: LoadedDataset;
  datasetFacts?: DatasetFacts;
}

/** Java and Scala limit the size of a method. */
const MOST_NAMED_FILES = 1000;

function factsWithoutListing(query: Query, { schema }: Schemas): DatasetFacts {
  const [labelFile] = query.dataset?.labels ?? [];
  if (labelFile)
    throw new BinaryFileError(
      `The code for ${labelFile} depends on its lines and on the files, which only a cluster can list. Add --remote sc://HOST:PORT.`,
    );
  const names = schema.map(({ name }) => name);
  return assumedFacts(query, names);
}

/** What may make code that was written without a listing differ from `--remote`. */
function remarksOn({ choices }: DatasetFacts): string[] {
  return [
    ...(choices.layout.length ? ["Reading every subfolder turns partition columns off."] : []),
    ...(choices.sidecar.length ? ["Spark lists no empty file, so an empty sidecar is null."] : []),
  ];
}

async function factsOf(query: Query, subject: CodeSubject): Promise<DatasetFacts> {
  if (subject.datasetFacts) return subject.datasetFacts;
  if (query.paths.some(isClusterPath)) return factsWithoutListing(query, subject);
  const { local } = subject;
  return localFacts(local?.dataset ? local : await loadDataset(query, { schemaOnly: true }));
}

function refuseLongLists({ sidecars }: DatasetFacts): void {
  const named = sidecars.flatMap(({ empty, emptyOwners }) =>
    empty === "rest" ? emptyOwners : [...empty, ...emptyOwners],
  );
  if (named.length > MOST_NAMED_FILES)
    throw unlikeHere(
      named[0],
      `it is one of ${formatCount(named.length)} empty files, which Spark does not list, and code can name only ${formatCount(MOST_NAMED_FILES)}`,
      "Delete the empty files",
    );
}

/** We read past a Hugging Face dataset's card, but Spark would take it for Parquet. */
function pastCard(query: Query, { local }: CodeSubject): Query {
  const scan = local?.scan;
  if (query.format !== "parquet" || !scan || local.options.pathGlobFilter) return query;
  const isCard = (entry: number): boolean =>
    scan.verdicts[entry] === Verdict.NotData && entryName(scan.walk.entries, entry) === CARD_NAME;
  if (!scan.walk.order.some(isCard)) return query;
  return { ...query, options: withOptions(query.options, { pathGlobFilter: "*.parquet" }) };
}

async function hubPlan(query: Query, plan: SparkPlan, subject: CodeSubject): Promise<SparkPlan> {
  if (query.paths.some(isClusterPath)) refuseHub(query);
  const { local } = subject;
  const loaded = local?.dataset ? local : await loadDataset(query, { schemaOnly: true });
  const facts = await localFacts(loaded);
  return withHub(withDataset(plan, facts, subject.schema), facts, loaded);
}

/** Throws rather than give code whose rows would differ. */
export async function sparkCode(
  query: Query,
  language: Language,
  subject: CodeSubject,
  notes: string[] = [],
): Promise<string> {
  const given = readsArchives(query) ? [NEEDS_RELEASE, LOSES_MEMBERS, ...notes] : [...notes];
  const safe = pastCard({ ...query, options: withoutSecretOptions(query.options) }, subject);
  const plan = toSparkPlan(safe, await pathsForSpark(query), subject);
  if (query.dataset?.hub)
    return formatProgram(await hubPlan(query, plan, subject), language, given);
  given.push(...(await remarksOnClasses(subject.local)));
  if (!tidyChoices(query.dataset)) return formatProgram(plan, language, given);
  const facts = await factsOf(query, subject);
  refuseLongLists(facts);
  const isAssumed = !subject.datasetFacts && query.paths.some(isClusterPath);
  const remarks = isAssumed ? [...given, ...remarksOn(facts)] : given;
  return formatProgram(withDataset(plan, facts, subject.schema), language, remarks);
}
