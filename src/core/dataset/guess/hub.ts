// Recognises a dataset in Parquet shards, as the Hub, img2dataset and LeRobot have them, and chooses its config.
import { parentOf } from "../../base/locations";
import { optionValue, withOptions, type Query, type Reading } from "../../base/query";
import { mapLimited } from "../../base/threads/ordered";
import { classListsOf } from "../../formats/parquet/features";
import { Verdict } from "../../scan/reasons";
import type { Walk } from "../../scan/walkRecord";
import { createContext } from "../../sources/load";
import type { Storages } from "../../storage/port/storage";
import { entryName } from "../../table/fileIndex";
import type { Field } from "../../table/types";
import type { Config } from "../hub/configs";
import { isPaper, isParquet, listRepository } from "../hub/repository";
import { groupBy } from "./survey";
import { generalOptions } from "./tables";

const MOST_SAMPLED_SHARDS = 64;
const SHARD_AMONG_NAMES = /(?<!metadata)\.parquet(\/|$)/i;
/** A card, LeRobot's description, or the Hub's cache. */
const DESCRIPTION_AMONG_NAMES = /(^|\/)(README\.md|meta|snapshots)(\/|$)/;

interface HubSettings {
  detectFormat: boolean;
  walkWith(query: Query): Promise<Walk>;
  signal?: AbortSignal;
}

/** Partition folders and a Delta log make it one of Spark's tables. */
function isSparkTable({ entries, inputs }: Walk): boolean {
  const [{ base }] = inputs.patterns;
  return entries.folders.some(
    ({ path, names }) =>
      path.slice(base.length).includes("=") || `/${names}/`.includes("/_delta_log/"),
  );
}

/** Spares a folder of a million pictures the closer look. */
function mayHoldShards({ entries, inputs, order, verdicts }: Walk): boolean {
  if (!entries.folders.some(({ names }) => SHARD_AMONG_NAMES.test(names))) return false;
  const [{ base }] = inputs.patterns;
  if (
    entries.folders.some(({ path, names }) => path === base && DESCRIPTION_AMONG_NAMES.test(names))
  )
    return true;
  return order.every((entry) => {
    const name = entryName(entries, entry);
    return verdicts[entry] !== Verdict.Row || isParquet({ name }) || isPaper(name);
  });
}

/** The columns of one shard for each folder and split. A shard that cannot be read is the load's to report. */
async function sampleColumns({ shards }: Config, storages: Storages): Promise<Field[][]> {
  const { readFooter } = await import("../../formats/parquet/reader");
  const groups = groupBy(shards, ({ path, split }) => `${parentOf(path)}/${split}`);
  const sampled = [...groups.values()].slice(0, MOST_SAMPLED_SHARDS);
  const footers = await mapLimited(sampled, 16, ([{ path }]) =>
    readFooter(storages, path).catch(() => undefined),
  );
  return footers.flatMap((footer) => (footer ? [footer.fields] : []));
}

/** `detected` is the given query with the format that the files' names suggest. */
export async function guessHub(
  given: Query,
  detected: Query,
  { detectFormat, walkWith, signal }: HubSettings,
): Promise<{ reading: Reading; note?: string } | undefined> {
  const { hub, layout, nameLayout, labels, sidecar } = given.dataset ?? {};
  const isOpen = detected.format === "parquet" || (detectFormat && !given.dataset);
  if (!isOpen || hub || layout || nameLayout || labels || sidecar) return undefined;
  const walk = await walkWith(given);
  if (!mayHoldShards(walk) || isSparkTable(walk)) return undefined;

  const { findConfigs } = await import("../hub/configs");
  const { columnsKey, listConfigs, otherConfigs } = await import("../hub/hubTable");
  const { storages } = createContext(given, signal);
  const { configs, declared, bare } = await findConfigs(await listRepository(walk, storages));
  if (!configs.length || (detectFormat && !declared && !bare)) return undefined;

  const differ = (sample: Field[][]): boolean => new Set(sample.map(columnsKey)).size > 1;
  let [config] = configs;
  let sample = await sampleColumns(config, storages);
  const isOneFile = config.shards[0].path === walk.inputs.patterns[0].base;
  const hasSplits = !isOneFile && config.shards.some(({ split }) => split);
  const hasClasses = sample.flat().some((field) => classListsOf(field).length);
  if (!declared && !hasSplits && !hasClasses && !differ(sample)) return undefined;
  const holdsOthers = configs.length > 1 && !otherConfigs(configs, config).length;
  if (differ(sample) && holdsOthers && hasSplits) {
    config = configs[1];
    sample = await sampleColumns(config, storages);
  }

  const own = detectFormat && !given.dataset ? generalOptions(given.options) : given.options;
  const merges = differ(sample) && optionValue(own, "mergeSchema") === undefined;
  const options = withOptions(own, merges ? { mergeSchema: "true" } : {});
  const others = otherConfigs(configs, config);
  return {
    reading: { format: "parquet", options, dataset: { ...given.dataset, hub: config.name } },
    note: others.length
      ? `This is the config ${config.name}; there is also ${listConfigs(others)}.`
      : undefined,
  };
}
