// Where a walked folder lies below the inputs.
import { levelName } from "../base/archivePaths";
import { nameOf, parentOf } from "../base/locations";
import type { Walk } from "./walkRecord";

/** The inputs, or for a glob the folder where it starts. The deepest come first. */
export function rootsOf({ inputs }: Walk): string[] {
  const roots = new Set(inputs.patterns.map(({ base }) => base));
  return [...roots].sort((a, b) => b.length - a.length);
}

/** By folder of the entries: the names that lead to it from its input. */
export function levelsByFolder(walk: Walk): string[][] {
  const roots = new Set(rootsOf(walk));
  return walk.entries.folders.map(({ path, archive }) => {
    const levels: string[] = [];
    for (let folder: string | undefined = path; folder; folder = parentOf(folder)) {
      // The copy has no spare room, which counts where each file has a folder of its own.
      if (roots.has(folder)) return levels.toReversed();
      levels.push(archive ? levelName(nameOf(folder)) : nameOf(folder));
    }
    return [];
  });
}
