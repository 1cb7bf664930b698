// A query as Spark must be told it to give our rows. Generated code and Spark Connect both start here.
import { escapeGlob } from "../base/glob";
import type { Int } from "../base/integers";
import { isClusterPath, joinPath, toLocation } from "../base/locations";
import { withOptions, type Query } from "../base/query";
import { formatInstant } from "../base/time/timestamps";
import type { Pattern } from "../scan/inputs";
import { knownOptionName, resolveOptions } from "../scan/options";
import { sparkColumnName, toPredicate, type Predicate, type Schemas } from "./expressions";
import { refuseMedia } from "./localOnly";
import type { Operation, Read } from "./trees";

export interface SparkPlan extends Read {
  settings: Record<string, string>;
  /** What makes the files a labelled dataset. It comes before the steps. */
  dataset?: Operation[];
  steps: (Predicate | { op: "limit"; count: number })[];
  select?: string[];
}

const ANONYMOUS_OPTIONS = {
  "fs.s3a.aws.credentials.provider": "org.apache.hadoop.fs.s3a.AnonymousAWSCredentialsProvider",
};

/** Hadoop on Windows turns a backslash into a slash, so there a wildcard stands in for a special character. */
export function escapePath(path: string): string {
  return /^([a-z]:\/|\/\/)/i.test(path) ? path.replace(/[{}[\]]/g, "?") : escapeGlob(path);
}

export function patternPath({ base, glob }: Pattern): string {
  return glob ? joinPath(escapePath(base), glob) : escapePath(base);
}

/** A path for another machine: only a relative one is completed here. */
export function absolutePath(path: string): string {
  return isClusterPath(path) || path.startsWith("/") ? path : toLocation(path);
}

interface TimeLimit {
  name: string;
  op: ">" | "<";
  /** In UTC, without saying so. */
  text: string;
}

function timeLimitsOf(query: Query): TimeLimit[] {
  const { modifiedAfter, modifiedBefore } = resolveOptions(query.options);
  const inUtc = (micros: Int): string => formatInstant(micros).replace(/\.?0*Z$/, "");
  const limits: TimeLimit[] = [];
  if (modifiedAfter !== undefined)
    limits.push({ name: "modifiedAfter", op: ">", text: inUtc(modifiedAfter) });
  if (modifiedBefore !== undefined)
    limits.push({ name: "modifiedBefore", op: "<", text: inUtc(modifiedBefore) });
  return limits;
}

/** Spark applies a zone's offset to a time limit twice, so limits go in UTC, or else as filters. */
function withTimeLimits(plan: SparkPlan, query: Query, { schema }: Schemas): SparkPlan {
  const limits = timeLimitsOf(query);
  if (!limits.length) return plan;
  const zoneMatters = schema.some(
    ({ name, type }) => type.kind === "timestamp" && name !== "modificationTime",
  );
  if (!zoneMatters) {
    const limitOptions = Object.fromEntries(limits.map(({ name, text }) => [name, text]));
    return { ...plan, options: withOptions(plan.options, { ...limitOptions, timeZone: "UTC" }) };
  }
  const filters = limits.map(({ op, text }): Predicate => ({
    op,
    column: "_metadata.file_modification_time",
    operand: { value: `${text}Z`, cast: "timestamp" },
  }));
  return {
    ...plan,
    options: withOptions(plan.options, { modifiedAfter: null, modifiedBefore: null }),
    steps: [...filters, ...plan.steps],
  };
}

/** `paths` are absolute, and escaped for Hadoop's globbing. */
export function toSparkPlan(query: Query, paths: string[], schemas: Schemas): SparkPlan {
  refuseMedia(query, schemas);
  const named = Object.entries(query.options).map(([name, value]) => [
    knownOptionName(name) ?? name,
    value,
  ]);
  const isSetting = ([name]: string[]): boolean => name.startsWith("spark.");
  const { anonymous, requesterPays, basePath } = resolveOptions(query.options);
  const readerOptions = Object.fromEntries(
    named.filter((option) => !isSetting(option)),
  ) as SparkPlan["options"];
  const plan: SparkPlan = {
    settings: Object.fromEntries(named.filter(isSetting)) as SparkPlan["settings"],
    format: query.format,
    options: withOptions(readerOptions, {
      anonymous: null,
      ...(anonymous && ANONYMOUS_OPTIONS),
      requesterPays: null,
      ...(requesterPays && { "fs.s3a.requester.pays.enabled": "true" }),
      ...(basePath && { basePath: absolutePath(basePath) }),
    }),
    paths,
    steps: (query.where ?? []).map((filter) =>
      filter.kind === "limit" ? { op: "limit", count: filter.count } : toPredicate(filter, schemas),
    ),
    select: query.select?.map((name) => sparkColumnName(name, schemas)),
  };
  return withTimeLimits(plan, query, schemas);
}
