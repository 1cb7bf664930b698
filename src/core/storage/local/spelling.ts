// On a disk that ignores letter case or the form of accents, many spellings open one file. Its own is the one that a listing gives.
import fs from "node:fs";
import path from "node:path";
import { accentForms, looseForm } from "../../base/accents";
import { splitMemberPath } from "../../base/archivePaths";
import { isS3, joinPath, nameOf, parentOf } from "../../base/locations";

/** There `realpath` gives a name's own spelling, which spares listing its folder. */
const SYSTEM_SPELLS = process.platform === "win32" || process.platform === "darwin";

export type Speller = (location: string) => string;

/** What cannot be looked at keeps its spelling, and whoever reads it next says why. */
function orNothing<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

function linkStats(location: string): fs.Stats | undefined {
  return orNothing(() => fs.lstatSync(location, { throwIfNoEntry: false }));
}

/** With every link followed. What is not there stays as it is. */
export function realLocation(location: string): string {
  if (isS3(location)) return location;
  const real = orNothing(() => fs.realpathSync.native(location));
  return real?.replaceAll(path.sep, "/") ?? location;
}

/** One letter is enough to try, and must not be one such as ß, which becomes two. */
function inOtherCase(name: string): string {
  const letter = /[a-z]/i.test(name) ? /[a-z]/i : /[\p{Lu}\p{Ll}]/u;
  return name.replace(letter, (char) =>
    char === char.toLowerCase() ? char.toUpperCase() : char.toLowerCase(),
  );
}

function answersToOthers(folder: string, name: string): boolean {
  const others = [inOtherCase(name), ...accentForms(name)].filter((other) => other !== name);
  return others.some((other) => linkStats(joinPath(folder, other)));
}

function nameFromSystem(location: string): string | undefined {
  const typed = nameOf(location);
  const real = orNothing(() => path.basename(fs.realpathSync.native(location)));
  const isShortName = process.platform === "win32" && /~\d/.test(typed);
  return real && (isShortName || looseForm(real) === looseForm(typed)) ? real : undefined;
}

/** A folder's names by their loose form. */
function readSpellings(folder: string): Map<string, string[]> {
  const spellings = new Map<string, string[]>();
  for (const name of orNothing(() => fs.readdirSync(folder)) ?? []) {
    const form = looseForm(name);
    spellings.set(form, [...(spellings.get(form) ?? []), name]);
  }
  return spellings;
}

/**
 * Gives locations the disk's spelling, as far as they exist. No link is followed: it keeps its own name.
 * It remembers what it has seen, so make one for each job.
 */
export function createSpeller(): Speller {
  const spelled = new Map<string, string>();
  const listings = new Map<string, Map<string, string[]>>();

  function nameFromListing(folder: string, name: string): string {
    if (!listings.has(folder)) listings.set(folder, readSpellings(folder));
    const alike = listings.get(folder)!.get(looseForm(name)) ?? [name];
    if (alike.includes(name)) return name;
    return alike.find((each) => each.normalize() === name.normalize()) ?? alike[0];
  }

  function nameOnDisk(folder: string, name: string): string {
    const location = joinPath(folder, name);
    const stats = linkStats(location);
    if (!stats) {
      const isInsideArchive = splitMemberPath(name)?.member === "";
      return isInsideArchive ? `${nameOnDisk(folder, name.slice(0, -1))}!` : name;
    }
    const fromSystem = SYSTEM_SPELLS && !stats.isSymbolicLink() && nameFromSystem(location);
    if (fromSystem) return fromSystem;
    return answersToOthers(folder, name) ? nameFromListing(folder, name) : name;
  }

  function spellAfresh(location: string): string {
    const parent = parentOf(location);
    // Windows does not tell how a server and its share spell themselves.
    if (!parent) return location.startsWith("//") ? location.toLowerCase() : location;
    const folder = spell(parent);
    return joinPath(folder, nameOnDisk(folder, nameOf(location)));
  }

  function spell(location: string): string {
    if (isS3(location)) return location;
    if (!spelled.has(location)) spelled.set(location, spellAfresh(location));
    return spelled.get(location)!;
  }

  return spell;
}

export function diskSpelling(location: string): string {
  return createSpeller()(location);
}
