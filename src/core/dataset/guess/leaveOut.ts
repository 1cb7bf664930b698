// Writes a set of papers as a few `--leave-out` globs that match no data.
import { escapeGlob } from "../../base/glob";
import { compareText } from "../../base/textOrder";
import { DESCRIBING, groupBy, type Suspect } from "./survey";

/** Up to this many names are spelled out. More become `*.extension`. */
const MOST_NAMES = 3;
/** Past this many, the other papers keep their rows. */
const MOST_GLOBS = 100;

function distinctNames(files: Suspect[]): string[] {
  return [...new Map(files.map(({ name }) => [name.toLowerCase(), name])).values()];
}

function globsForExtension(levels: string[][], papers: Suspect[], data: Suspect[]): string[] {
  const [{ extension }] = papers;
  // Only for these extensions is every file a suspect, and so known to be paper or data.
  const many = (files: Suspect[]): boolean =>
    DESCRIBING.has(extension) && distinctNames(files).length > MOST_NAMES;
  if (many(papers) && !data.length) return [`*.${extension}`];
  const dataNames = new Set(data.map(({ name }) => name.toLowerCase()));
  const dataFolders = new Set(data.map(({ folder }) => levels[folder].join("/").toLowerCase()));
  return [...groupBy(papers, ({ folder }) => folder)].flatMap(([folder, here]) => {
    const path = levels[folder].join("/");
    const prefix = `${escapeGlob(path) || "."}/`;
    if (many(here) && !dataFolders.has(path.toLowerCase())) return [`${prefix}*.${extension}`];
    return distinctNames(here).map(
      (name) => (dataNames.has(name.toLowerCase()) ? prefix : "") + escapeGlob(name),
    );
  });
}

export function globsFor(levels: string[][], papers: Suspect[], data: Suspect[]): string[] {
  const dataByExtension = groupBy(data, ({ extension }) => extension);
  const globs = [...groupBy(papers, ({ extension }) => extension)].flatMap(([extension, group]) =>
    globsForExtension(levels, group, dataByExtension.get(extension) ?? []),
  );
  return [...new Set(globs)].slice(0, MOST_GLOBS).sort(compareText);
}
