// A folder for each partition value, on disks that take `label=Cat` and `label=cat` for one, or cannot name `label=Inc.`.
import { looseForm } from "../../base/accents";
import { BinaryFileError, codeOf } from "../../base/errors";
import { isS3, joinPath, parentOf } from "../../base/locations";
import { hexByte } from "../../base/words";
import { NULL_MARKER, unescapePartition } from "../../scan/partitionValues";
import { readNames } from "../../storage/local/entries";
import { tryNames } from "../../storage/local/names";
import type { ExportRequest } from "./destination";

/** What Spark leaves unescaped, but a disk with Windows's rules refuses or drops. */
const AWKWARD = /[<>|]|[. ]$/g;
const REFUSED_NAME = ["EINVAL", "ENOENT", "EILSEQ"];

interface Folder {
  name: string;
  /** The text that it stands for. */
  value: string;
  /** Whether this export has put rows there. */
  isUsed: boolean;
}

/** The partition folders of one export. */
interface Tree {
  path: string;
  /** Whether a log holds the values, so that two may share a folder. */
  isLogged: boolean;
  /** Whether the folders that are there now will stay. */
  keepsOld: boolean;
  /** By the path below the destination, and then by loose form. */
  children: Map<string, Map<string, Folder[]>>;
}

const escaped = (char: string): string => `%${hexByte(char.charCodeAt(0))}`;
const valueStart = (name: string): number => name.indexOf("=") + 1;

function valueOf(name: string): string {
  const text = name.slice(valueStart(name));
  return text === NULL_MARKER ? "" : unescapePartition(text);
}

/** Tries where the stage will be. */
function listedAs({ path, keepsOld }: Tree, names: string[]): Promise<string[]> {
  return tryNames(keepsOld ? path : (parentOf(path) ?? path), names);
}

async function nameable(tree: Tree, name: string): Promise<string> {
  const safe = name.replace(AWKWARD, escaped);
  if (safe === name || process.platform === "win32") return safe;
  const [listed] = await listedAs(tree, [name]).catch((error: unknown) => {
    if (REFUSED_NAME.includes(codeOf(error) ?? "")) return [];
    throw error;
  });
  return listed?.normalize() === name.normalize() ? name : safe;
}

function oldNames({ path, keepsOld }: Tree, parent: string): string[] {
  try {
    return keepsOld ? readNames(joinPath(path, parent)).names : [];
  } catch (error) {
    if (codeOf(error) === "ENOENT") return [];
    throw error;
  }
}

/** The folders in `parent` that some disk would take for this one. */
function lookalikes(tree: Tree, parent: string, name: string): Folder[] {
  const isKnown = tree.children.has(parent);
  const children = tree.children.get(parent) ?? new Map<string, Folder[]>();
  tree.children.set(parent, children);
  function like(other: string): Folder[] {
    const form = looseForm(other);
    if (!children.has(form)) children.set(form, []);
    return children.get(form)!;
  }
  for (const old of isKnown ? [] : oldNames(tree, parent))
    like(old).push({ name: old, value: valueOf(old), isUsed: false });
  return like(name);
}

async function folderOpenedBy(
  tree: Tree,
  name: string,
  folders: Folder[],
): Promise<Folder | undefined> {
  const exact = folders.find((folder) => folder.name === name);
  if (exact) return exact;
  for (const folder of folders)
    if ((await listedAs(tree, [folder.name, name])).length === 1) return folder;
  return undefined;
}

/** `label=%63at` beside `label=Cat`. Spark and Arrow agree only on the escapes of ASCII, and null has no other name. */
function setApart(name: string, rival: string): string {
  if (valueOf(name) === "") return name;
  const start = valueStart(name);
  return name.replace(/%[\dA-F]{2}|[a-zA-Z]/g, (piece, at: number) =>
    at >= start && piece.length === 1 && piece !== rival[at] ? escaped(piece) : piece,
  );
}

function inseparable({ path }: Tree, name: string, rival: string): BinaryFileError {
  const difference =
    name.normalize() === rival.normalize() ? "the form of an accent" : "letter case";
  return new BinaryFileError(
    `Cannot write to ${path}: its disk takes the partitions ${rival} and ${name} for one folder, as they differ only in ${difference}. Export as Delta, or do not partition by that column.`,
  );
}

async function claim(tree: Tree, parent: string, name: string): Promise<string> {
  const value = valueOf(name);
  const folders = lookalikes(tree, parent, name);
  const rival = await folderOpenedBy(tree, name, folders);
  if (!rival) {
    folders.push({ name, value, isUsed: true });
    return name;
  }
  // Some disks decompose the accents of every name, so an earlier export of this value may look otherwise.
  const isOwn =
    rival.value === value || (!rival.isUsed && (await listedAs(tree, [name]))[0] === rival.name);
  if (isOwn) return Object.assign(rival, { value, isUsed: true }).name;
  const apart = setApart(name, rival.name);
  if (apart !== name) return claim(tree, parent, apart);
  if (tree.isLogged) return rival.name;
  throw inseparable(tree, name, rival.name);
}

/** Turns Spark's `year=2024/label=cat/` into folders that give those values back. Call it for one part at a time. */
export function createFolderNamer(
  { target: { path, mode } }: ExportRequest,
  { isLogged = false } = {},
): (folders: string) => Promise<string> {
  if (isS3(path)) return async (folders) => folders;
  const keepsOld = isLogged || mode === "append";
  const tree: Tree = { path, isLogged, keepsOld, children: new Map() };
  const claimed = new Map<string, string>();
  return async (folders) => {
    let parent = "";
    for (const name of folders.split("/").slice(0, -1)) {
      const wanted = parent + name;
      if (!claimed.has(wanted))
        claimed.set(wanted, await claim(tree, parent, await nameable(tree, name)));
      parent += `${claimed.get(wanted)}/`;
    }
    return parent;
  };
}
