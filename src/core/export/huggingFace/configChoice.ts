// Which config of a dataset an append goes to.
import { BinaryFileError } from "../../base/errors";
import type { Card } from "../../formats/huggingFace/cardYaml";
import { globsOf, matcher } from "../../formats/huggingFace/dataFiles";
import { holdsBinary, sameName } from "../../table/types";
import type { ExportRequest } from "../common/destination";
import { configFolder, type ExistingShard } from "./existingShards";

/** The name of the card's config that loads the shard. */
export function configOf({ configs }: Card, shard: { name: string }): string | undefined {
  const found = configs.find((config) => {
    const globs = config.data_files ? [...globsOf(config).values()].flat() : ["**"];
    return matcher(globs, config.data_dir)(shard);
  });
  return found && String(found.config_name);
}

/** The bytes may get another name, and the split may need no column. */
function fits({ columns }: ExportRequest, { fields }: ExistingShard): boolean {
  return columns
    .filter(({ name, type }) => !holdsBinary(type) && !sameName(name, "split"))
    .every(({ name }) => fields.some((field) => sameName(field.name, name)));
}

/** The shards of the config that was named, that alone has the columns, that the rows come from, or that is the default. */
export function shardsToJoin(
  request: ExportRequest,
  card: Card,
  all: ExistingShard[],
): ExistingShard[] {
  const { loaded, target, configFolder: named = "" } = request;
  const nameOf = (shard: ExistingShard): string =>
    configOf(card, shard) ?? (card.configs.length ? "" : configFolder(shard.name));
  const byConfig = new Map<string, ExistingShard[]>();
  for (const shard of all) {
    const name = nameOf(shard);
    if (!byConfig.has(name)) byConfig.set(name, []);
    byConfig.get(name)!.push(shard);
  }
  // Shards that the card does not load count only when there are no others.
  if (card.configs.length && byConfig.size > 1) byConfig.delete("");
  const inside = [...byConfig].filter(([, shards]) =>
    shards.some(({ name }) => name.startsWith(named)),
  );
  const fitting = inside.filter(([, [shard]]) => fits(request, shard));
  if (fitting.length < 2) return (fitting[0] ?? inside[0])?.[1] ?? [];
  const preferred = [
    loaded.dataset?.hub?.config.name,
    card.configs.find((config) => config.default)?.config_name,
    "default",
    "data/",
    "",
  ];
  for (const wanted of preferred) {
    const found = fitting.find(([name]) => name === wanted);
    if (found) return found[1];
  }
  const example = configFolder(fitting[0][1][0].name);
  throw new BinaryFileError(
    `Cannot append to ${target.path}: the rows fit several of its configs (${fitting
      .slice(0, 10)
      .map(([name]) => name)
      .join(", ")}). Append to the folder of one, such as ${target.path}/${example}.`,
  );
}
