// The shards that an append adds to, and where the new ones go among them.
import { BinaryFileError } from "../../base/errors";
import { joinPath, nameOf } from "../../base/locations";
import { splitNamedIn } from "../../base/splits";
import { mapLimited } from "../../base/threads/ordered";
import { isPlainSplitName } from "../../dataset/guess/folderNames";
import { findDisagreement, withAllClasses } from "../../formats/huggingFace/classNumbers";
import { declaredSplit, shardPrefix } from "../../formats/huggingFace/splitNames";
import { readFooter } from "../../formats/parquet/reader";
import type { Field } from "../../table/types";
import type { ExportRequest } from "../common/destination";
import type { Existing } from "../common/existing";

export interface ShardFile {
  /** Below the destination. */
  name: string;
  split: string;
  rows: number;
  size: number;
}

export interface ExistingShard extends ShardFile {
  fields: Field[];
}

const foldersOf = (name: string): string[] => name.split("/").slice(0, -1);

export function nameBelow(destination: string, path: string): string {
  return path.slice(joinPath(destination, "").length);
}

/** The split that `datasets` finds for a shard without being told. */
export function splitOfShard(name: string): string {
  const folder = foldersOf(name).find(isPlainSplitName);
  if (folder) return splitNamedIn(folder)!;
  const prefix = shardPrefix(nameOf(name));
  if (prefix) return /^(data|part)$/.test(prefix) ? "train" : declaredSplit(prefix);
  return splitNamedIn(nameOf(name)) ?? "train";
}

/** A dataset may have several configs, each in a folder with columns and classes of its own. */
export function configFolder(name: string): string {
  const folders = foldersOf(name).filter((folder) => !isPlainSplitName(folder));
  return folders.map((folder) => `${folder}/`).join("");
}

/** Those in `known` are not read again. */
export function readShards(
  { loaded, target, signal }: ExportRequest,
  existing: Existing | undefined,
  known: ExistingShard[] = [],
): Promise<ExistingShard[]> {
  const byName = new Map(known.map((shard) => [shard.name, shard]));
  const files = (existing?.files ?? []).filter(
    ({ path, size }) =>
      size && path.endsWith(".parquet") && !/(^|\/)(\.|__)/.test(nameBelow(target.path, path)),
  );
  return mapLimited(files, 16, async ({ path, size }) => {
    signal?.throwIfAborted();
    const name = nameBelow(target.path, path);
    if (byName.has(name)) return byName.get(name)!;
    const { fields, metadata } = await readFooter(loaded.storages, path);
    return { name, split: splitOfShard(name), rows: Number(metadata.num_rows), size, fields };
  });
}

/** The fields with every class that the shards know, which must agree on the numbers. */
export function withShardClasses(
  fields: Field[],
  shards: { fields: Field[] }[],
  destination: string,
): Field[] {
  const name = findDisagreement(fields, [{ fields }, ...shards]);
  if (name !== undefined)
    throw new BinaryFileError(
      `Cannot append to ${destination}: its shards number the classes of ${name} differently. Export it to a new folder, with --auto, to give them one numbering.`,
    );
  return fields.map((field) => withAllClasses(field, [{ fields }, ...shards]));
}

/** How the name of a new shard starts: as those of its split do, or else beside the others. */
export function shardStart(split: string, shards: ExistingShard[]): string {
  const fellow = shards.find((shard) => shard.split === split)?.name;
  if (fellow) return fellow.replace(/[^/]*$/, () => shardPrefix(nameOf(fellow)) ?? split);
  const other = shards[0]?.name ?? "";
  const ownFolder = foldersOf(other).some(isPlainSplitName) ? `${split}/` : "";
  return configFolder(other) + ownFolder + split;
}
