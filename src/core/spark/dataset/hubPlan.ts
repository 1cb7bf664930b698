// Puts one config of a Hugging Face dataset into a plan: its shards, the names of its classes, and `split`.
import { nameOf, parentOf, sparkPath } from "../../base/locations";
import { withOptions } from "../../base/query";
import { formatCount } from "../../base/words";
import { groupBy } from "../../dataset/guess/survey";
import type { Shard } from "../../dataset/hub/configs";
import type { LoadedDataset } from "../../dataset/load";
import { nameableClasses } from "../../formats/huggingFace/classNames";
import { findDisagreement } from "../../formats/huggingFace/classNumbers";
import { shardPrefix } from "../../formats/huggingFace/splitNames";
import { classListsOf } from "../../formats/parquet/features";
import type { Scan } from "../../scan/scan";
import { entryPath, fileAt } from "../../table/fileIndex";
import { mapLimited } from "../../base/threads/ordered";
import { allRows } from "../../table/table";
import type { Field } from "../../table/types";
import { escapePath, type SparkPlan } from "../plan";
import { call, literal, rlike, when, type Operation } from "../trees";
import { namedSql, sqlName } from "./classSql";
import { unlikeHere, type DatasetFacts } from "./facts";
import { anyOf, rowPaths, textPattern } from "./paths";

/** Java and Scala limit the size of a method, and of a text. */
const MOST_PATHS = 1000;
const MOST_TEXT_BYTES = 60_000;

/** Shards of one split, as Spark loads them and as it matches their paths. */
interface ShardGroup {
  glob: string;
  pattern: string;
  split?: string;
}

function startOf(path: string): string {
  const prefix = shardPrefix(nameOf(path));
  return `${parentOf(path)}/${prefix ? `${prefix}-` : ""}`;
}

/** A wildcard stands for the shards whose names start alike, if it takes no other file. */
function groupShards(shards: Shard[], { walk }: Scan): ShardGroup[] {
  const paths = Array.from(walk.order, (entry) => entryPath(walk.entries, entry));
  const byFolder = groupBy(
    paths.filter((path) => path.endsWith(".parquet")),
    parentOf,
  );
  const groups = groupBy(shards, ({ path, split }) => JSON.stringify([startOf(path), split]));
  return [...groups.values()].flatMap((members) => {
    const [{ path, split }] = members;
    const start = startOf(path);
    const taken = (byFolder.get(parentOf(path)) ?? []).filter((each) => each.startsWith(start));
    const isWhole =
      members.length > 1 &&
      taken.length === members.length &&
      members.every((each) => each.path.endsWith(".parquet")) &&
      // A file that was an input by itself has neighbours that were never listed.
      walk.inputs.patterns.every(({ base, glob }) => !glob && !base.endsWith(".parquet"));
    if (isWhole)
      return [
        {
          glob: `${escapePath(start)}*.parquet`,
          pattern: `${textPattern(sparkPath(start))}[^/]*`,
          split,
        },
      ];
    return members.map((each) => ({
      glob: escapePath(each.path),
      pattern: textPattern(sparkPath(each.path)),
      split,
    }));
  });
}

function addSplit(groups: ShardGroup[], facts: DatasetFacts): Operation {
  const { path } = rowPaths("parquet", facts);
  const bySplit = groupBy(
    groups.filter(({ split }) => split),
    ({ split }) => split!,
  );
  const cases = [...bySplit].map(([split, own]) => ({
    condition: rlike(path, `^${anyOf(own.map(({ pattern }) => pattern))}\\z`),
    value: literal(split),
  }));
  return { kind: "withColumn", name: "split", value: when(cases) };
}

function nameClasses(field: Field, root: string): Operation[] {
  const lists = nameableClasses(field);
  if (!lists.length) return [];
  const sql = namedSql(sqlName(field.name), field.type, lists);
  if (field.name.includes("${"))
    throw unlikeHere(root, `Spark's SQL cannot name the column ${field.name}`);
  if (Buffer.byteLength(sql) > MOST_TEXT_BYTES)
    throw unlikeHere(root, `the column ${field.name} has more classes than code can name`);
  return [{ kind: "withColumn", name: field.name, value: call("expr", sql) }];
}

export function withHub(plan: SparkPlan, facts: DatasetFacts, loaded: LoadedDataset): SparkPlan {
  const { config, stored, renumbered, splitColumn } = loaded.dataset!.hub!;
  const [{ base }] = loaded.scan!.walk.inputs.patterns;
  if (renumbered)
    throw unlikeHere(base, `its shards number the classes of ${renumbered} differently`);
  const groups = groupShards(config.shards, loaded.scan!);
  if (groups.length > MOST_PATHS)
    throw unlikeHere(base, `code can name only ${formatCount(MOST_PATHS)} of its shards`);
  return {
    ...plan,
    paths: groups.map(({ glob }) => glob),
    options: withOptions(plan.options, { pathGlobFilter: null }),
    dataset: [
      ...(plan.dataset ?? []),
      ...(splitColumn ? [addSplit(groups, facts)] : []),
      ...stored.flatMap((field) => nameClasses(field, base)),
    ],
  };
}

/** For Parquet files that are read with numbers for their classes. */
export async function remarksOnClasses(loaded: LoadedDataset | undefined): Promise<string[]> {
  if (loaded?.query.format !== "parquet") return [];
  const { schema, files } = loaded.table;
  if (!schema.some((field) => classListsOf(field).length)) return [];
  const { readFooter } = await import("../../formats/parquet/reader");
  const footers = await mapLimited(allRows(files.rows.length), 16, (row) =>
    readFooter(loaded.storages, fileAt(files, row).path),
  );
  if (!findDisagreement(schema, footers)) return [];
  return [
    "These files number their classes differently. Spark gives each file's own numbers, not one numbering.",
  ];
}
