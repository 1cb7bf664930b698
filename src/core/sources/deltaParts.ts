// Parquet files that belong to a Delta table. Only its log knows which of their rows still count.
import { BinaryFileError } from "../base/errors";
import { ancestorsOf, joinPath, nameOf } from "../base/locations";
import { mapLimited } from "../base/threads/ordered";
import { plural } from "../base/words";
import { LOG_FOLDER } from "../formats/delta/logFiles";
import type { Scan } from "../scan/scan";
import { Kind, type Storages } from "../storage/port/storage";
import type { Folder } from "../table/fileIndex";

function listsLog({ names }: Folder): boolean {
  return `/${names}/`.includes(`/${LOG_FOLDER}/`);
}

export function refuseWholeTable({ walk }: Scan): void {
  const [{ base }] = walk.inputs.patterns;
  if (walk.entries.folders.some((folder) => folder.path === base && listsLog(folder)))
    throw new BinaryFileError(
      `${base} is a Delta table, whose Parquet files may include replaced rows. Read it with the format delta.`,
    );
}

/** The folders that hold the scan's files, and all above them. A log's own checkpoints are no data. */
function foldersAbove({ index: { entries, rows } }: Scan): string[] {
  const above = new Set<string>();
  for (const id of new Set(rows.map((entry) => entries.folderOf[entry]))) {
    const { path } = entries.folders[id];
    const folders = [path, ...ancestorsOf(path)];
    if (!folders.some((folder) => nameOf(folder) === LOG_FOLDER))
      for (const folder of folders) above.add(folder);
  }
  return [...above];
}

/** A folder above the input may well be closed to the user. */
async function hasLog(storages: Storages, folder: string): Promise<boolean> {
  const storage = await storages(folder);
  const entry = await storage.stat(joinPath(folder, LOG_FOLDER)).catch(() => undefined);
  return entry?.kind === Kind.Folder;
}

export async function deltaPartWarnings(scan: Scan, storages: Storages): Promise<string[]> {
  const { entries, folders } = scan.walk;
  const listed = new Map(
    folders.filter(({ ofInputs }) => !ofInputs).map(({ id, path }) => [path, entries.folders[id]]),
  );
  const above = foldersAbove(scan);
  const isTable = await mapLimited(above, 16, async (path) => {
    const folder = listed.get(path);
    return folder ? listsLog(folder) : hasLog(storages, path);
  });
  const [first, ...others] = above.filter((_, i) => isTable[i]);
  if (!first) return [];
  const more = others.length ? ` and ${plural(others.length, "other")}` : "";
  return [
    `These files include some of the Delta table ${first}${more}, so rows that were deleted or replaced may be among them. Read the table with the format delta.`,
  ];
}
