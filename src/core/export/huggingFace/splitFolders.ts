// The folders that are splits, whether or not a layout names them.
import { ancestorsOf, nameOf, parentOf } from "../../base/locations";
import { splitNamedIn } from "../../base/splits";
import { isPlainSplitName } from "../../dataset/guess/folderNames";
import { findRoles, type Roles } from "../../dataset/guess/levels";
import { unescapePartition } from "../../scan/partitionValues";
import { levelsByFolder } from "../../scan/roots";
import type { LoadedQuery } from "../../sources/load";
import { namesOf } from "../../storage/port/listings";
import type { Storages } from "../../storage/port/storage";

export interface SplitFolder {
  /** As it is spelled on the disk. */
  name: string;
  /** The files lie directly in it, and so in no class folder. */
  direct: boolean;
}

function partitionSplit(name: string): string | undefined {
  const value = /^split=(.+)$/is.exec(name)?.[1];
  return value && unescapePartition(value);
}

function belowInput(levels: string[], roles: Roles): SplitFolder | undefined {
  // A lone `test` beside the classes is a split too, but `train` among vehicles is not.
  const isSplit = (name: string, depth: number): boolean =>
    depth !== roles.label && (isPlainSplitName(name) || /^split=[^_]/i.test(name));
  const depth = roles.split ?? levels.findIndex(isSplit);
  if (depth < 0) return undefined;
  return {
    name: partitionSplit(levels[depth]) ?? levels[depth],
    direct: depth === levels.length - 1,
  };
}

async function liesAmongSplits(folder: string, storages: Storages): Promise<boolean> {
  const parent = parentOf(folder)!;
  const names = await (await storages(parent)).list(parent).then(namesOf, () => []);
  const splits = new Set(names.filter(isPlainSplitName).map(splitNamedIn));
  return splits.has("train") && splits.size > 1;
}

/** The input `d/test`, or `d/test/images` if there is a `d/train`: `dev/photos` is no split. */
async function atInput(input: string, storages: Storages): Promise<SplitFolder | undefined> {
  for (const folder of [input, ...ancestorsOf(input).slice(0, 1)]) {
    const name = nameOf(folder);
    const direct = folder === input;
    const value = partitionSplit(name);
    if (value) return { name: value, direct };
    if (isPlainSplitName(name) && (direct || (await liesAmongSplits(folder, storages))))
      return { name, direct };
  }
  return undefined;
}

/** By folder of the table's entries. Every row counts, so that a filter does not change a file's split. */
export async function findSplitFolders({
  table,
  scan,
  storages,
}: LoadedQuery): Promise<(SplitFolder | undefined)[]> {
  if (!scan) return [];
  const { entries, rows } = table.files;
  const files = new Uint32Array(entries.folders.length);
  for (let row = 0; row < rows.length; row++) files[entries.folderOf[rows[row]]]++;
  const levels = levelsByFolder(scan.walk);
  const used = [...files.keys()].filter((id) => files[id]);
  const roles = findRoles(used.map((id) => ({ levels: levels[id], files: files[id] })));

  const found = new Array<SplitFolder | undefined>(files.length);
  const ofInput = new Map<string, SplitFolder | undefined>();
  for (const [i, id] of used.entries()) {
    found[id] = belowInput(levels[id], roles[i]);
    if (found[id]) continue;
    const { path } = entries.folders[id];
    const input = [path, ...ancestorsOf(path)][levels[id].length];
    if (!ofInput.has(input)) ofInput.set(input, await atInput(input, storages));
    const split = ofInput.get(input);
    found[id] = split && { ...split, direct: split.direct && input === path };
  }
  return found;
}
