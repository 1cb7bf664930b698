// Notices that a folder has changed by its time alone, so a million files cost no watcher and no listing.
import { stat } from "node:fs/promises";
import { isS3, joinPath } from "../../core/base/locations";
import { mapLimited } from "../../core/base/threads/ordered";
import { Verdict } from "../../core/scan/reasons";
import type { LoadedQuery } from "../../core/sources/load";
import { timeOf } from "../../core/storage/local/entries";
import { entryPath } from "../../core/table/fileIndex";
import { keepRows } from "../../core/table/table";

/** Each look takes the next of these, so every folder has its turn. */
const STATS_PER_LOOK = 300;

function timeNow(path: string): Promise<number | undefined> {
  return stat(path, { bigint: true }).then(timeOf, () => undefined);
}

/** Gives a function that says whether something has changed. A small table's files are watched too. */
export function watchForChanges(loaded: LoadedQuery, root: string): () => Promise<boolean> {
  if (loaded.query.paths.some(isS3)) return async () => false;
  if (!loaded.scan) {
    const log = joinPath(root, "_delta_log");
    const then = timeNow(log);
    return async () => (await timeNow(log)) !== (await then);
  }
  const {
    walk: { entries, order },
    verdicts,
  } = loaded.scan;
  const watchesFiles = order.length <= STATS_PER_LOOK;
  const isWatched = (entry: number): boolean =>
    verdicts[entry] === Verdict.Entered || (watchesFiles && verdicts[entry] === Verdict.Row);
  // The copy frees the buffer behind it, which has room for every entry.
  const watched = keepRows(order, isWatched).slice();

  async function hasChanged(entry: number): Promise<boolean> {
    const time = await timeNow(entryPath(entries, entry));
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
