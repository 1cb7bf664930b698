// From a query's paths and globs to the files and folders that they name.
import { BinaryFileError, causeOf, codeOf, withPathInErrors } from "../base/errors";
import {
  compileGlob,
  expandSlashedBraces,
  hasGlobCharacters,
  literalPrefix,
  refuseLongPattern,
} from "../base/glob";
import {
  joinPath,
  nameOf,
  parentOf,
  sparkPath,
  splitLocation,
  toLocation,
} from "../base/locations";
import { mapLimited } from "../base/threads/ordered";
import { whyImpossible } from "../storage/local/names";
import { createSpeller, type Speller } from "../storage/local/spelling";
import { entriesOf, inPathOrder, toListing } from "../storage/port/listings";
import {
  Kind,
  type ListedEntry,
  type Listing,
  type Storage,
  type Storages,
} from "../storage/port/storage";

/** Some entries of one folder, each of them an input. */
export interface InputGroup {
  folder: string;
  listing: Listing;
  /** Named outright, not matched by a glob. */
  named: boolean;
}

/** A path that exists as written, and the glob below it; "" for none. */
export interface Pattern {
  base: string;
  glob: string;
}

export interface Inputs {
  patterns: Pattern[];
  groups: InputGroup[];
  /** Names that a glob would have matched in another letter case. */
  missedByCase: { count: number; example: string };
}

export const DOUBLE_STAR =
  "** matches one folder level, as * does in Spark; to read every level, name the folder and use --recursive with --glob";

/** Unlike Spark, this takes `photos [2020]` for itself if it exists. */
export async function toPattern(
  location: string,
  storage: Storage,
  literal = false,
): Promise<Pattern> {
  refuseLongPattern(location);
  const { root, names } = splitLocation(location);
  const upTo = (count: number): string => root + names.slice(0, count).join("/");
  for (let i = 0; i < names.length && !literal; i++) {
    if (!hasGlobCharacters(names[i])) continue;
    const exists = await withPathInErrors("read", upTo(i + 1), () => storage.stat(upTo(i + 1)));
    if (!exists) return { base: upTo(i), glob: names.slice(i).join("/") };
  }
  return { base: location, glob: "" };
}

function groupOfOne(path: string, entry: ListedEntry, named: boolean): InputGroup {
  return {
    folder: parentOf(path) ?? path,
    listing: toListing([{ ...entry, name: nameOf(path) }]),
    named,
  };
}

async function matchGlob(
  base: string,
  glob: string,
  storage: Storage,
  inputs: Inputs,
  spell: Speller,
): Promise<InputGroup[]> {
  const segments = glob.split("/").filter((segment) => segment && segment !== ".");
  const unreadable: InputGroup[] = [];
  let groups = [groupOfOne(base, { name: "", kind: Kind.Folder, size: 0, time: 0 }, false)];

  for (const [depth, segment] of segments.entries()) {
    const matches = await compileGlob(segment);
    const nearlyMatches =
      depth === segments.length - 1 ? await compileGlob(segment, true) : () => false;
    const find = async (folder: string): Promise<ListedEntry[]> => {
      if (!hasGlobCharacters(segment)) {
        const entry = await storage.stat(spell(joinPath(folder, segment)));
        return entry ? [entry] : [];
      }
      return entriesOf(await storage.list(folder, literalPrefix(segment))).filter(({ name }) => {
        if (matches(name)) return true;
        if (nearlyMatches(name)) {
          inputs.missedByCase.count++;
          inputs.missedByCase.example ||= name;
        }
        return false;
      });
    };
    const folders = groups.flatMap(({ folder, listing }) =>
      entriesOf(listing).flatMap(({ name, kind }) =>
        kind === Kind.Folder ? [joinPath(folder, name)] : [],
      ),
    );
    if (folders.length > 1) storage.expect?.(folders);
    // Each listing is spelled out as objects for a moment, so only a few are under way.
    groups = await mapLimited(folders, Math.min(storage.listConcurrency, 64), async (folder) => {
      const found = await find(folder).catch((error: unknown) => {
        const code = codeOf(error);
        if (code === "ENOENT" || code === "ENOTDIR") return [];
        if (!code || !depth)
          return withPathInErrors("list", folder, () => Promise.reject(error as Error));
        const entry = { name: "", kind: Kind.Unreadable, size: 0, time: 0, detail: causeOf(error) };
        unreadable.push(groupOfOne(folder, entry, false));
        return [];
      });
      return { folder, listing: inPathOrder(toListing(found)), named: false };
    });
  }
  return [...groups.filter(({ listing }) => listing.kinds.length), ...unreadable];
}

function because(missing: string): string {
  const why = whyImpossible(missing);
  return why ? ` (${why})` : "";
}

async function findInputs(
  { base, glob }: Pattern,
  storage: Storage,
  inputs: Inputs,
  spell: Speller,
): Promise<InputGroup[]> {
  if (!glob) {
    const entry = await withPathInErrors("read", base, () => storage.stat(base));
    if (entry) return [groupOfOne(base, entry, true)];
    throw new BinaryFileError(
      `Path does not exist: ${sparkPath(base)}${because(base)}.`,
      "PATH_NOT_FOUND",
    );
  }
  const found = await mapLimited(expandSlashedBraces(glob), 1, (choice) =>
    matchGlob(base, choice, storage, inputs, spell),
  );
  if (found.some((groups) => groups.length)) return found.flat();
  const { count, example } = inputs.missedByCase;
  let hint = count ? ` Patterns are case-sensitive, so it misses ${example}.` : "";
  if (glob.includes("**")) hint += ` ${DOUBLE_STAR}.`;
  throw new BinaryFileError(
    `No file or folder matches ${sparkPath(joinPath(base, glob))}${because(base)}.${hint}`,
    "PATH_NOT_FOUND",
  );
}

export async function resolveInputs(
  paths: string[],
  literal: boolean | undefined,
  storages: Storages,
): Promise<Inputs> {
  if (!paths.length) throw new BinaryFileError("Give at least one path to read.");
  const inputs: Inputs = { patterns: [], groups: [], missedByCase: { count: 0, example: "" } };
  const spell = createSpeller();
  const found = await mapLimited(paths, 16, async (path, i) => {
    const location = spell(toLocation(path));
    const storage = await storages(location);
    inputs.patterns[i] = await toPattern(location, storage, literal);
    return findInputs(inputs.patterns[i], storage, inputs, spell);
  });
  inputs.groups = found.flat();
  return inputs;
}
