// Judges the members of archives. The options that choose files apply to the archive, as in Spark.
import { archiveTypeOf, insideOf } from "../base/archivePaths";
import { compileGlob } from "../base/glob";
import { entryName, type PartitionColumn } from "../table/fileIndex";
import { Verdict } from "./reasons";
import type { Walk } from "./walkRecord";

/** An archive is no row itself, not even one whose listing has yet to start. */
function markArchives({ entries, folders, causes }: Walk, verdicts: Uint8Array): void {
  const opened = new Set(folders.map(({ archive }) => archive));
  for (const { id, archive } of folders) {
    if (archive !== undefined) continue;
    for (let entry = entries.folders[id].first; entry < entries.folders[id].end; entry++) {
      const isRead = verdicts[entry] === Verdict.Row && archiveTypeOf(entryName(entries, entry));
      if (isRead && causes.has(entry)) verdicts[entry] = Verdict.Unreadable;
      else if (isRead || opened.has(entry)) verdicts[entry] = Verdict.Entered;
    }
  }
}

/** `verdicts` has those of the files, the archives among them. Members take their archive's partition values. */
export async function judgeMembers(
  walk: Walk,
  archivePathFilter: string | undefined,
  partitions: PartitionColumn[],
  verdicts: Uint8Array,
): Promise<void> {
  const { entries } = walk;
  const matches =
    archivePathFilter === undefined ? undefined : await compileGlob(archivePathFilter);
  for (const { id, path, archive } of walk.folders) {
    if (archive === undefined) continue;
    for (const { values } of partitions) values[id] = values[entries.folderOf[archive]];
    const folder = entries.folders[id];
    const prefix = `${path}/`.slice(insideOf(folder.archive!.path).length + 1);
    for (let entry = folder.first; entry < folder.end; entry++) {
      if (verdicts[entry] !== Verdict.Row) continue;
      if (verdicts[archive] !== Verdict.Row) verdicts[entry] = verdicts[archive];
      else if (matches && !matches(prefix + entryName(entries, entry)))
        verdicts[entry] = Verdict.Filter;
    }
  }
  markArchives(walk, verdicts);
}
