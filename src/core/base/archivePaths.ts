// How the members of an archive are named: `x.zip!/cat/a.jpg`. The archive is then a folder called `x.zip!`.
// Used by the webview too, so nothing here may depend on Node.

export type ArchiveType = "zip" | "tar" | "tar.gz" | "7z";

const ENDING = /\.(zip|tar|tar\.gz|tgz|7z)$/i;
/** The first one counts: an archive inside an archive is a file like any other. */
const SEPARATOR = /\.(zip|tar|tar\.gz|tgz)!(?=\/|$)/i;

/** By the name alone, as in Spark. */
export function archiveTypeOf(name: string): ArchiveType | undefined {
  const ending = ENDING.exec(name)?.[1].toLowerCase();
  return ending === "tgz" ? "tar.gz" : (ending as ArchiveType | undefined);
}

/** The folder that an archive's members lie in. */
export function insideOf(archive: string): string {
  return `${archive}!`;
}

/** `member` is empty for the archive's own folder. Undefined for a path that passes through no archive. */
export function splitMemberPath(path: string): { archive: string; member: string } | undefined {
  const match = path.includes("!") ? SEPARATOR.exec(path) : null;
  if (!match) return undefined;
  const end = match.index + match[0].length;
  return { archive: path.slice(0, end - 1), member: path.slice(end + 1) };
}

/** What an archive is called as a folder: `train.tar.gz` is `train`. */
export function archiveStem(name: string): string {
  return name.replace(ENDING, "");
}

/** A folder's name as a level of a layout: `train.zip!` is `train`. */
export function levelName(name: string): string {
  const isArchive = name.endsWith("!") && archiveTypeOf(name.slice(0, -1));
  return isArchive ? archiveStem(name.slice(0, -1)) : name;
}
