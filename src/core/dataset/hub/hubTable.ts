// One config of a Hugging Face dataset as a table: its shards, their splits, and the names of its classes.
import { BinaryFileError } from "../../base/errors";
import type { Query } from "../../base/query";
import { mapLimited } from "../../base/threads/ordered";
import { withClassNames } from "../../formats/huggingFace/classNames";
import { findDisagreement } from "../../formats/huggingFace/classNumbers";
import {
  statedFeatures,
  withMissingFeatures,
  withStatedNames,
} from "../../formats/huggingFace/statedFeatures";
import { readFooter } from "../../formats/parquet/reader";
import { Verdict } from "../../scan/reasons";
import { withVerdicts, type Scan } from "../../scan/scan";
import type { ReadContext } from "../../sources/contents";
import { loadScan, type LoadedQuery, type LoadSettings } from "../../sources/load";
import { encode, type AddedColumn } from "../../table/table";
import { field, type Field } from "../../table/types";
import { findConfigs, type Config, type Shard } from "./configs";
import { listRepository } from "./repository";

const MOST_NAMED_CONFIGS = 12;

export interface HubDataset {
  /** With only the shards that are read. */
  config: Config;
  /** The names of the other configs. */
  others: string[];
  /** The columns as the shards hold them, with numbers for classes. */
  stored: Field[];
  /** A column whose classes the shards number differently. */
  renumbered?: string;
  /** Absent if nothing gives a split, or the table has such a column already. */
  splitColumn?: AddedColumn;
  notes: string[];
}

export function listConfigs(names: string[]): string {
  const more = names.length - MOST_NAMED_CONFIGS;
  return names.slice(0, MOST_NAMED_CONFIGS).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** Equal for shards whose columns have the same names. */
export function columnsKey(fields: Field[]): string {
  return JSON.stringify(fields.map(({ name }) => name.toLowerCase()).sort());
}

/** Those with shards that this one lacks. */
export function otherConfigs(configs: Config[], { shards }: Config): string[] {
  const own = new Set(shards.map(({ entry }) => entry));
  const others = configs.filter((each) => each.shards.some(({ entry }) => !own.has(entry)));
  return others.map(({ name }) => name);
}

function chooseConfig(configs: Config[], name: string, { walk }: Scan): Config {
  const config = configs.find((each) => each.name === name);
  if (config) return config;
  const [{ base }] = walk.inputs.patterns;
  if (!configs.length)
    throw new BinaryFileError(`There is no Parquet file in ${base}.`, "UNABLE_TO_INFER_SCHEMA");
  throw new BinaryFileError(
    `${base} has no config "${name}" with Parquet files. It has ${listConfigs(configs.map((each) => each.name))}.`,
  );
}

function withOnly(scan: Scan, shards: Shard[]): Scan {
  const kept = new Set(shards.map(({ entry }) => entry));
  const verdicts = scan.verdicts.slice();
  for (const entry of scan.index.rows) if (!kept.has(entry)) verdicts[entry] = Verdict.NotData;
  return withVerdicts(scan, verdicts);
}

function splitColumn({ walk }: Scan, shards: Shard[]): AddedColumn | undefined {
  if (!shards.some(({ split }) => split)) return undefined;
  const splits = new Map(shards.map(({ entry, split }) => [entry, split]));
  const byEntry = encode(walk.entries.count, (entry) => splits.get(entry) ?? null);
  return { field: field("split", "string"), byEntry };
}

function columnNotes(shards: (Shard & { fields: Field[] })[], merges: boolean): string[] {
  const usual = columnsKey(shards[0].fields);
  const odd = shards.find(({ fields }) => columnsKey(fields) !== usual);
  if (!odd) return [];
  const outcome = merges
    ? "A column that a shard lacks is null."
    : "Only those of the latter are read, unless mergeSchema is true.";
  return [`${odd.name} has other columns than ${shards[0].name}. ${outcome}`];
}

/** `all` reads every folder. The split column is left for the caller to add. */
export async function loadHub(
  query: Query,
  all: Scan,
  context: ReadContext,
  settings: LoadSettings,
): Promise<LoadedQuery & { hub: HubDataset }> {
  const { configs, card } = await findConfigs(await listRepository(all.walk, context.storages));
  const config = chooseConfig(configs, query.dataset!.hub!, all);
  const loaded = await loadScan(query, withOnly(all, config.shards), context, settings);
  const read = new Set(loaded.table.files.rows);
  const shards = config.shards.filter(({ entry }) => read.has(entry));
  const footers = await mapLimited(shards, 16, async (shard) => {
    settings.signal?.throwIfAborted();
    return { ...shard, fields: (await readFooter(context.storages, shard.path)).fields };
  });

  const stated = statedFeatures(card, config.name);
  const own = withMissingFeatures(loaded.table.schema, stated);
  const renumbered = findDisagreement(own, footers);
  // The card names numbers, which mean nothing where the shards disagree on them.
  const stored = renumbered ? own : withStatedNames(own, stated);
  const hub: HubDataset = {
    config: { ...config, shards },
    others: otherConfigs(configs, config),
    stored,
    renumbered,
    splitColumn: splitColumn(all, shards),
    notes: [...config.notes, ...columnNotes(footers, context.options.mergeSchema)],
  };
  return { ...loaded, table: withClassNames(loaded.table, stored), hub };
}
