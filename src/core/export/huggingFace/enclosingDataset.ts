// An append to a dataset, or to a folder of it, must update the card, whichever format was asked for.
import { BinaryFileError } from "../../base/errors";
import { ancestorsOf, joinPath, nameOf } from "../../base/locations";
import type { ExportTarget } from "../../base/query";
import { splitNamedIn } from "../../base/splits";
import { CARD_NAME, describesData } from "../../formats/huggingFace/cardText";
import { shardPrefix } from "../../formats/huggingFace/splitNames";
import { namesOf } from "../../storage/port/listings";
import { readFile } from "../../storage/port/reading";
import { Kind, type Storages } from "../../storage/port/storage";
import { inspectDestination } from "../common/existing";

/** As in `config/data/train/shard.parquet`. */
const MOST_LEVELS = 4;

export interface EnclosingDataset {
  path: string;
  /** The folder in it that was named, with a final slash. */
  configFolder?: string;
}

/** The right to write somewhere need not include the right to look above it. */
async function cardIn(storages: Storages, folder: string): Promise<string | undefined> {
  const path = joinPath(folder, CARD_NAME);
  const entry = await (await storages(path)).stat(path).catch(() => undefined);
  if (entry?.kind !== Kind.File) return undefined;
  const text = new TextDecoder().decode(
    await readFile(storages, path, entry.size).catch(() => undefined),
  );
  return describesData(text) ? text : undefined;
}

async function namesIn(storages: Storages, folder: string): Promise<string[]> {
  return (await storages(folder)).list(folder).then(namesOf, () => []);
}

async function holdsShards(storages: Storages, path: string): Promise<boolean> {
  const existing = await inspectDestination(storages, path);
  return !!existing?.isFolder && !existing.hasDeltaLog && existing.parts.length > 0;
}

/** Whether the card would have `datasets` load a file that is written there. */
async function loadsFrom(
  card: string,
  root: string,
  below: string,
  hasShards: boolean,
): Promise<boolean> {
  const { parseCard } = await import("../../formats/huggingFace/cardYaml");
  const { globsOf, matcher } = await import("../../formats/huggingFace/dataFiles");
  const { configs } = parseCard(card, joinPath(root, CARD_NAME));
  if (!configs.some((config) => config.data_files)) return hasShards;
  const names = [below, `${below}/part-00000.parquet`, `${below}/train-00000-of-00001.parquet`];
  return configs.some((config) => {
    const takes = matcher([...globsOf(config).values()].flat(), config.data_dir);
    return names.some((name) => takes({ name }));
  });
}

async function datasetAbove(
  storages: Storages,
  path: string,
): Promise<EnclosingDataset | undefined> {
  for (const root of ancestorsOf(path).slice(0, MOST_LEVELS)) {
    const card = await cardIn(storages, root);
    if (card === undefined) continue;
    const below = path.slice(joinPath(root, "").length);
    const hasShards = await holdsShards(storages, path);
    const isNamed = hasShards && card.includes(`${below}/`);
    if (!isNamed && !(await loadsFrom(card, root, below, hasShards))) return undefined;
    if (hasShards && !splitNamedIn(nameOf(path))) return { path: root, configFolder: `${below}/` };
    throw new BinaryFileError(
      `Cannot append to ${path}: it is part of the dataset ${root}, whose card would be out of date. Append to ${root} instead.`,
    );
  }
  return undefined;
}

/** Undefined unless the target is an append to a Hugging Face dataset. */
export async function findEnclosingDataset(
  storages: Storages,
  { path, mode, format }: ExportTarget,
): Promise<EnclosingDataset | undefined> {
  if (mode !== "append" || format === "delta") return undefined;
  const isDataset =
    (await cardIn(storages, path)) !== undefined ||
    (await namesIn(storages, joinPath(path, "data"))).some(shardPrefix);
  if (!isDataset) return datasetAbove(storages, path);
  return (await holdsShards(storages, path)) ? { path } : undefined;
}
