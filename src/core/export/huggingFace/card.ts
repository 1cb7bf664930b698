// Writes the dataset card, or brings the one that is there up to date.
import { isUtf8 } from "node:buffer";
import { randomUUID } from "node:crypto";
import { BinaryFileError } from "../../base/errors";
import { joinPath, nameOf } from "../../base/locations";
import { cardFeatures, withNewClasses } from "../../formats/huggingFace/cardFeatures";
import { CARD_NAME } from "../../formats/huggingFace/cardText";
import {
  formatCard,
  parseCard,
  type Card,
  type CardConfig,
  type CardInfo,
} from "../../formats/huggingFace/cardYaml";
import { globsOf, matcher, type Globs } from "../../formats/huggingFace/dataFiles";
import {
  compareSplits,
  declaredSplit,
  shardPrefix,
  splitCalled,
} from "../../formats/huggingFace/splitNames";
import { readFile } from "../../storage/port/reading";
import type { Stage } from "../../storage/port/storage";
import type { Field } from "../../table/types";
import type { ExportRequest } from "../common/destination";
import type { ShardFile } from "./existingShards";

export interface CardContents {
  fields: Field[];
  /** The shards that stay, and the new ones. */
  kept: ShardFile[];
  added: ShardFile[];
  /** The config that an append adds to, if the card has it. */
  config?: string;
}

const STAMP = "Export ";

function globFor({ name }: ShardFile, { data_dir: folder }: CardConfig): string {
  const escape = (text: string): string => text.replace(/[*?[]/g, "[$&]");
  const below = folder ? name.slice(joinPath(folder, "").length) : name;
  const prefix = shardPrefix(nameOf(name));
  if (!prefix) return escape(below);
  return `${escape(below.replace(/[^/]*$/, () => prefix))}-*.parquet`;
}

/** Makes sure that each shard is loaded, and only as its own split. */
function globsWith(config: CardConfig, shards: ShardFile[], path: string): Globs {
  const globs = globsOf(config);
  for (const shard of shards) {
    const isOwn = (split: string): boolean =>
      declaredSplit(split) === shard.split || splitCalled(split) === shard.split;
    const takers = [...globs.keys()].filter((split) =>
      matcher(globs.get(split)!, config.data_dir)(shard),
    );
    if (takers.some(isOwn)) continue;
    if (takers.length)
      throw new BinaryFileError(
        `By the data_files in ${path}, the ${shard.split} rows would be loaded as ${takers[0]}. Narrow its path there.`,
      );
    const split =
      [...globs.keys()].find((each) => declaredSplit(each) === shard.split) ?? shard.split;
    globs.set(split, [...(globs.get(split) ?? []), globFor(shard, config)]);
  }
  return globs;
}

/** The config that loads the shards beside the new ones. */
function configFor(
  { configs }: Card,
  { kept, added, config: name }: CardContents,
): CardConfig | undefined {
  const folderOf = ({ name }: ShardFile): string => name.replace(/[^/]*$/, "");
  const beside = kept.filter((shard) => folderOf(shard) === folderOf(added[0]));
  const loadsThem = (config: CardConfig): boolean =>
    beside.some(matcher([...globsOf(config).values()].flat(), config.data_dir));
  return (
    configs.find(({ config_name }) => String(config_name) === name) ??
    configs.find(loadsThem) ??
    configs.find(({ config_name }) => config_name === "default") ??
    configs[0]
  );
}

function describeSizes(config: CardConfig, globs: Globs, shards: ShardFile[]): CardInfo {
  const splits = [...globs].map(([name, own]) => {
    const members = shards.filter(matcher(own, config.data_dir));
    const total = (key: "rows" | "size"): number =>
      members.reduce((sum, shard) => sum + shard[key], 0);
    return { name, num_bytes: total("size"), num_examples: total("rows") };
  });
  const size = splits.reduce((sum, split) => sum + split.num_bytes, 0);
  return { splits, download_size: size, dataset_size: size };
}

function withContents(card: Card, contents: CardContents, path: string): Card {
  const { fields, kept, added } = contents;
  const stated = configFor(card, contents);
  const config: CardConfig = { config_name: "default", ...stated };
  if (!kept.length) {
    delete config.data_files;
    delete config.data_dir;
  }
  const inFolder = matcher(["**"], config.data_dir);
  const unlisted = config.data_files ? added : [...kept.filter(inFolder), ...added];
  const globs = globsWith(
    config,
    unlisted.toSorted((a, b) => compareSplits(a.split, b.split)),
    path,
  );
  config.data_files = [...globs].map(([split, own]) => ({
    split,
    path: own.length > 1 ? own : own[0],
  }));
  // `datasets` caches a local dataset by its folder's name and its card, and would serve the old rows.
  if (String(config.description ?? STAMP).startsWith(STAMP))
    config.description = STAMP + randomUUID();

  const earlier = card.infos.find((info) => (info.config_name ?? "default") === config.config_name);
  const keptFeatures = kept.length ? earlier?.features : undefined;
  const info: CardInfo = {
    config_name: config.config_name,
    ...earlier,
    features: keptFeatures ? withNewClasses(keptFeatures, fields) : cardFeatures(fields),
    ...describeSizes(config, globs, [...kept, ...added]),
  };
  const put = <Each>(all: Each[], old: Each | undefined, fresh: Each): Each[] =>
    old ? all.with(all.indexOf(old), fresh) : [...all, fresh];
  return {
    ...card,
    configs: put(card.configs, stated, config),
    infos: put(card.infos, earlier, info),
  };
}

/** The destination's card, or a new one. */
export async function readCard({ loaded, target }: ExportRequest): Promise<Card> {
  const path = joinPath(target.path, CARD_NAME);
  const entry = await (await loaded.storages(path)).stat(path);
  if (!entry?.size) return parseCard(undefined, path);
  const bytes = await readFile(loaded.storages, path, entry.size);
  if (!isUtf8(bytes)) throw new BinaryFileError(`Cannot update ${path}: it is not in UTF-8.`);
  return parseCard(new TextDecoder().decode(bytes), path);
}

export async function stageCard(
  request: ExportRequest,
  stage: Stage,
  card: Card,
  contents: CardContents,
): Promise<void> {
  const text = formatCard(withContents(card, contents, joinPath(request.target.path, CARD_NAME)));
  const sink = await stage.create(CARD_NAME);
  await sink.write([Buffer.from(text)]);
  await sink.end();
}
