// Notices that a folder has changed by its time alone, so a million files cost no watcher and no listing.
import { stat } from "node:fs/promises";
import { isS3, joinPath, parentOf } from "../../core/base/locations";
import { mapLimited } from "../../core/base/threads/ordered";
import type { Dataset, LoadedDataset } from "../../core/dataset/load";
import { mirrorOf } from "../../core/dataset/sidecars";
import { Verdict } from "../../core/scan/reasons";
import type { Scan } from "../../core/scan/scan";
import { loadablePath } from "../../core/spark/archives";
import { timeOf } from "../../core/storage/local/entries";
import { entryPath, type Entries } from "../../core/table/fileIndex";
import { allRows, keepRows } from "../../core/table/table";

/** Each look takes the next of these, so every folder has its turn. */
const STATS_PER_LOOK = 300;

/** Says whether something has changed. */
type Look = () => Promise<boolean>;

function timeNow(path: string): Promise<number | undefined> {
  return stat(path, { bigint: true }).then(timeOf, () => undefined);
}

function watchEntries(entries: Entries, watched: Uint32Array): Look {
  async function hasChanged(entry: number): Promise<boolean> {
    // A member has its archive's time.
    const { archive } = entries.folders[entries.folderOf[entry]];
    const time = await timeNow(archive?.path ?? entryPath(entries, entry));
    return time !== entries.times[entry];
  }

  let next = 0;
  return async () => {
    const turn = watched.subarray(next, next + STATS_PER_LOOK);
    next += STATS_PER_LOOK;
    if (next >= watched.length) next = 0;
    const changes = await mapLimited(turn, 4, hasChanged);
    return changes.includes(true);
  };
}

function watchPath(path: string, then = timeNow(path)): Look {
  return async () => (await timeNow(path)) !== (await then);
}

/** The folders, the archives and the label files among them. A small table's files are watched too. */
function watchListing({ walk: { entries, order, folders }, verdicts }: Scan): Look[] {
  const archives = new Set(folders.map(({ archive }) => archive));
  const watchesFiles = order.length <= STATS_PER_LOOK;
  const isWatched = (entry: number): boolean =>
    verdicts[entry] === Verdict.Entered ||
    archives.has(entry) ||
    (watchesFiles && verdicts[entry] === Verdict.Row);
  const isLabelFile = (entry: number): boolean => verdicts[entry] === Verdict.LabelFile;
  // The copy frees the buffer behind it, which has room for every entry.
  return [isWatched, isLabelFile].map((test) =>
    watchEntries(entries, keepRows(order, test).slice()),
  );
}

/** A label file is read once for each listing, so its time is taken once too. */
const timesWhenRead = new WeakMap<object, Promise<number | undefined>>();

/** The sidecars, and what the listing does not hold: label files and folders of sidecars elsewhere. */
function watchDataset({ joins, sidecars }: Dataset, { walk }: Scan): Look[] {
  const listed = new Set(walk.folders.filter(({ ofInputs }) => !ofInputs).map(({ path }) => path));
  const isUnlisted = (folder: string): boolean => !listed.has(folder) && !isS3(folder);
  const labelFiles = joins
    .flatMap(({ matchings }) => matchings.map(({ file }) => file))
    .filter(({ path }) => isUnlisted(parentOf(path)!));
  for (const file of labelFiles)
    if (!timesWhenRead.has(file)) timesWhenRead.set(file, timeNow(loadablePath(file.path)));
  const mirrors = sidecars.length
    ? [...listed].flatMap((folder) => mirrorOf(folder) ?? []).filter(isUnlisted)
    : [];
  return [
    ...labelFiles.map((file) => watchPath(loadablePath(file.path), timesWhenRead.get(file))),
    ...mirrors.slice(0, STATS_PER_LOOK).map((path) => watchPath(path)),
    ...sidecars.map(({ files }) => watchEntries(files, allRows(files.count))),
  ];
}

export function watchForChanges({ query, scan, dataset }: LoadedDataset, root: string): Look {
  if (query.paths.some(isS3)) return async () => false;
  if (!scan) return watchPath(joinPath(root, "_delta_log"));
  const looks = [...watchListing(scan), ...(dataset ? watchDataset(dataset, scan) : [])];
  return async () => {
    const changes = await mapLimited(looks, 1, (look) => look());
    return changes.includes(true);
  };
}
