// What Spark needs in order to read the members of archives, and where it reads them otherwise than we do.
import { splitMemberPath } from "../base/archivePaths";
import { BinaryFileError } from "../base/errors";
import type { Reading } from "../base/query";
import { resolveOptions } from "../scan/options";

const FIRST_RELEASE = { major: 4, minor: 3 };

export const NEEDS_RELEASE =
  "Reading inside archives needs Spark 4.3 or later. An older one gives each archive as one row.";
export const LOSES_MEMBERS =
  "Spark skips members whose names start with ./ (as from `tar cf x.tar .`), and gives links no bytes.";

export function readsArchives({ format, options }: Reading): boolean {
  return format === "binaryFile" && resolveOptions(options).archives;
}

/** What Spark must load to reach a path: it cannot be given a member. */
export function loadablePath(path: string): string {
  return splitMemberPath(path)?.archive ?? path;
}

/** An older Spark takes the options without a word, and ignores them. */
export function refuseOldSpark(version: string): void {
  const [major, minor] = version.split(".").map((part) => parseInt(part, 10));
  if (major > FIRST_RELEASE.major) return;
  if (major === FIRST_RELEASE.major && minor >= FIRST_RELEASE.minor) return;
  throw new BinaryFileError(
    `Reading inside archives needs Spark 4.3 or later, and this cluster runs ${version}. Read them on this machine, or unpack them for the cluster.`,
  );
}
