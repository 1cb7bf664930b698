// A dataset's configs: which shards each has, and the split of each shard.
import { messageOf } from "../../base/errors";
import { nameOf } from "../../base/locations";
import { splitNamedIn } from "../../base/splits";
import { CARD_NAME } from "../../formats/huggingFace/cardText";
import { parseCardData, type CardConfig, type CardData } from "../../formats/huggingFace/cardYaml";
import { globsOf, matcher } from "../../formats/huggingFace/dataFiles";
import { splitsInPaths } from "../../formats/huggingFace/splitNames";
import { isPaper, isParquet, type Repository, type RepositoryFile } from "./repository";

export const DEFAULT_CONFIG = "default";

export interface Shard extends RepositoryFile {
  split?: string;
}

export interface Config {
  name: string;
  shards: Shard[];
  /** What gives the splits. It follows "from". */
  origin: string;
  notes: string[];
}

export interface Configs {
  /** The one to open comes first. Each has shards. */
  configs: Config[];
  card: CardData;
  /** A card, or the tool that wrote the folder, says that these shards are its data. */
  declared: boolean;
  /** Nothing but papers lies beside the shards. */
  bare: boolean;
}

const isData = (file: RepositoryFile): boolean => !isPaper(nameOf(file.name));

/** `otherwise` is for shards of which none names a split. */
function byNames(name: string, files: RepositoryFile[], otherwise?: string): Config {
  const splits = splitsInPaths(files.map((file) => file.name));
  const fallback = splits.some(Boolean) ? undefined : otherwise;
  const shards = files.map((file, i) => ({ ...file, split: splits[i] ?? fallback }));
  return { name, shards, origin: "the shards' names", notes: [] };
}

function byDataFiles(name: string, stated: CardConfig, files: RepositoryFile[]): Config {
  const splits = [...globsOf(stated)].map(([split, globs]) => ({
    split,
    takes: matcher(globs, stated.data_dir),
  }));
  const notes = new Set<string>();
  const shards = files.flatMap((file) => {
    const [split, second] = splits.filter(({ takes }) => takes(file)).map((each) => each.split);
    if (second)
      notes.add(
        `The splits ${split} and ${second} share shards. Their rows are given once, as ${split}.`,
      );
    return split === undefined ? [] : [{ ...file, split }];
  });
  for (const { split, takes } of splits)
    if (!files.some(takes))
      notes.add(`The card names the split ${split}, but none of its files is here.`);
  return { name, shards, origin: "the card", notes: [...notes] };
}

function cardConfigs({ configs }: CardData, files: RepositoryFile[]): Config[] {
  const rank = (config: CardConfig): number =>
    config.default ? 0 : 1 + Number(config.config_name !== DEFAULT_CONFIG);
  return configs
    .toSorted((a, b) => rank(a) - rank(b))
    .map((stated) => {
      const name = String(stated.config_name ?? DEFAULT_CONFIG);
      if (stated.data_files) return byDataFiles(name, stated, files);
      return byNames(name, files.filter(matcher(["**"], stated.data_dir)), "train");
    })
    .filter(({ shards }) => shards.length && shards.every(isParquet));
}

/** Without a card, all the shards are the default config, and each folder of them is one too. */
function folderConfigs(shards: RepositoryFile[], otherwise: string | undefined): Config[] {
  const folders = new Map<string, RepositoryFile[]>();
  for (const shard of shards) {
    const levels = shard.name.split("/").slice(0, -1);
    const folder = levels.filter((level) => !splitNamedIn(level)).join("/") || ".";
    if (!folders.has(folder)) folders.set(folder, []);
    folders.get(folder)!.push(shard);
  }
  const own = [...folders].map(([name, files]) =>
    byNames(name === DEFAULT_CONFIG ? `./${name}` : name, files, otherwise),
  );
  return [byNames(DEFAULT_CONFIG, shards, otherwise), ...(own.length > 1 ? own : [])];
}

/** LeRobot keeps its frames in `data`. The Parquet files in `meta` are other tables. */
async function leRobotConfig({ files, readText }: Repository): Promise<Config | undefined> {
  const shards = files.filter((file) => isParquet(file) && file.name.startsWith("data/chunk-"));
  const text = shards.length ? await readText("meta/info.json") : undefined;
  if (!shards.length || !files.some(({ name }) => name.startsWith("meta/"))) return undefined;
  let splits: [string, string][] = [];
  const notes: string[] = [];
  try {
    splits = Object.entries(
      (JSON.parse(text ?? "{}") as { splits?: Record<string, string> }).splits ?? {},
    );
  } catch (error) {
    notes.push(`meta/info.json was passed over: ${messageOf(error)}.`);
  }
  if (splits.length > 1)
    notes.push(
      `The splits are ranges of episode_index, so there is no split column: ${splits.map((each) => each.join(" ")).join(", ")}.`,
    );
  const split = splits.length > 1 ? undefined : (splits[0]?.[0] ?? "train");
  const origin = "the folder's description";
  return {
    name: DEFAULT_CONFIG,
    shards: shards.map((file) => ({ ...file, split })),
    origin,
    notes,
  };
}

async function readCard({ readText }: Repository): Promise<{ card: CardData; notes: string[] }> {
  const text = await readText(CARD_NAME);
  try {
    return { card: parseCardData(text ?? ""), notes: [] };
  } catch (error) {
    const note = `The YAML at the head of ${CARD_NAME} was passed over: ${messageOf(error)}.`;
    return { card: { configs: [], infos: [] }, notes: [note] };
  }
}

export async function findConfigs(repository: Repository): Promise<Configs> {
  const { card, notes } = await readCard(repository);
  const data = repository.files.filter(isData);
  const bare = data.every(isParquet);
  const leRobot = await leRobotConfig(repository);
  const stated = leRobot ? [leRobot] : cardConfigs(card, data);
  if (stated.length) return { configs: stated, card, declared: true, bare };

  const shards = data.filter(isParquet);
  // img2dataset writes the figures of each shard beside it.
  const hasStats = repository.files.some(({ name }) => /(^|\/)\d+_stats\.json$/.test(name));
  const declared = bare && (hasStats || card.infos.length > 0);
  const configs = shards.length ? folderConfigs(shards, declared ? "train" : undefined) : [];
  return { configs: configs.map((config) => ({ ...config, notes })), card, declared, bare };
}
