// `out/train` and `out/test` are one dataset to `load_dataset("out")`, so they must number their classes alike.
import { joinPath, nameOf, parentOf } from "../../base/locations";
import { splitNamedIn, wordsOf } from "../../base/splits";
import { mapLimited } from "../../base/threads/ordered";
import { classLists, keepsNumbers } from "../../formats/parquet/features";
import { readFooter, type ParquetFile } from "../../formats/parquet/reader";
import { entriesOf, namesOf } from "../../storage/port/listings";
import { Kind } from "../../storage/port/storage";
import type { ExportRequest } from "../common/destination";

export interface Sibling {
  path: string;
  shards: ParquetFile[];
}

/** What `pets_train` and `pets_test` share. Undefined for a name without a split. */
function familyOf(name: string): string | undefined {
  if (!splitNamedIn(name)) return undefined;
  return wordsOf(name)
    .filter((word) => !splitNamedIn(word))
    .join();
}

/** The exports of other splits beside the destination. What cannot be read is none. */
export async function findSiblings({ loaded, target }: ExportRequest): Promise<Sibling[]> {
  const parent = parentOf(target.path);
  const own = nameOf(target.path);
  const family = familyOf(own);
  if (!parent || family === undefined) return [];
  const storage = await loaded.storages(parent);
  const entries = await storage.list(parent).then(entriesOf, () => []);
  const others = entries.filter(({ name }) => name !== own && familyOf(name) === family);
  const siblings = await mapLimited(others, 1, async ({ name, kind }) => {
    const path = joinPath(parent, name);
    const inside = kind === Kind.Folder ? await storage.list(path).then(namesOf, () => []) : [];
    const files = [path, ...inside.map((each) => joinPath(path, each))];
    const shards = await mapLimited(
      files.filter((file) => file.endsWith(".parquet")),
      16,
      (file) => readFooter(loaded.storages, file).catch(() => undefined),
    );
    return { path, shards: shards.filter((shard) => shard !== undefined) };
  });
  return siblings.filter(({ shards }) => shards.length);
}

/** `extend` adds the wanted classes to the destination's `own`, or to the longer list of a sibling that shares some. */
export function withSiblingClasses(
  { target, onNote }: ExportRequest,
  siblings: Sibling[],
  column: string,
  own: string[],
  wanted: string[],
  extend: (known: string[]) => string[],
): string[] {
  const ours = new Set(wanted);
  const related = siblings
    .map(({ path, shards }) => ({ path, names: classLists(shards, column)[0] ?? [] }))
    .filter(({ names }) => (ours.size ? names.some((name) => ours.has(name)) : names.length))
    .sort((a, b) => b.names.length - a.names.length);
  const model = related.find(({ names }) => keepsNumbers(names, own));
  const names = extend(model?.names ?? own);
  if (model) onNote?.(`The classes are numbered as in ${model.path}.`);
  for (const sibling of related) {
    // `datasets` takes the classes of the training split for all.
    const leads = splitNamedIn(nameOf(sibling.path)) === "train";
    if (!keepsNumbers(names, sibling.names) || (leads && names.length > sibling.names.length))
      onNote?.(
        `${sibling.path} has other classes than ${target.path}. Before loading the two as one dataset, export it again with the mode overwrite.`,
      );
  }
  return names;
}
