// Finds the member that a link leads to. No name here is ever looked for on a disk.
import { memberName } from "./format";

/** `link` is a link's target, as it was stored. */
interface Entry {
  type: string;
  link: string;
}

/** As Linux allows. It also ends a loop. */
const MOST_LINKS_FOLLOWED = 40;

/** The latest entry of each name. */
type Named = ReadonlyMap<string, Entry>;

export function isLink(entry: Entry): boolean {
  return entry.type === "hardLink" || entry.type === "symbolicLink";
}

/** The name at the end of all links from the link called `name`. Undefined if they leave the archive, or loop. */
export function destinationOf(name: string, link: Entry, named: Named): string | undefined {
  let reached = name;
  // In reverse order.
  const ahead: string[] = [];
  let entry: Entry | undefined = link;
  for (let followed = 0; ; entry = named.get(reached)) {
    if (entry && isLink(entry)) {
      if (++followed > MOST_LINKS_FOLLOWED) return undefined;
      const isSymbolic = entry.type === "symbolicLink";
      if (isSymbolic && entry.link.startsWith("/")) return undefined;
      // A hard link names its target from the top of the archive.
      reached = isSymbolic ? parentOf(reached) : "";
      ahead.push(...memberName(entry.link).split("/").reverse());
    }
    const level = ahead.pop();
    if (level === undefined) return reached;
    if (level === ".." && !reached) return undefined;
    if (level === "..") reached = parentOf(reached);
    else if (level) reached = reached ? `${reached}/${level}` : level;
  }
}

function parentOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf("/")));
}

/** Also those that have no entry of their own. */
export function foldersOf(named: Named): Set<string> {
  const folders = new Set([""]);
  for (const [name, entry] of named) {
    let folder = entry.type === "folder" ? name : parentOf(name);
    for (; !folders.has(folder); folder = parentOf(folder)) folders.add(folder);
  }
  return folders;
}
