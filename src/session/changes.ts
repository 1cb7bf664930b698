// Notices that a folder has changed by its time alone, so a million files cost no watcher and no listing.
import { stat } from "node:fs/promises";
import { isS3, joinPath } from "../core/base/locations";
import { mapLimited } from "../core/base/threads/ordered";
import { Verdict } from "../core/scan/reasons";
import type { LoadedQuery } from "../core/sources/load";
import { timeOf } from "../core/storage/local/entries";
import { entryPath } from "../core/table/fileIndex";
import { keepRows } from "../core/table/table";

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
  const few = order.length <= STATS_PER_LOOK;
  const watched = keepRows(
    order,
    (entry) => verdicts[entry] === Verdict.Entered || (few && verdicts[entry] === Verdict.Row),
  ).slice();
  let next = 0;
  return async () => {
    const turn = watched.subarray(next, (next += STATS_PER_LOOK));
    if (next >= watched.length) next = 0;
    return (
      await mapLimited(
        turn,
        4,
        async (entry) => (await timeNow(entryPath(entries, entry))) !== entries.times[entry],
      )
    ).includes(true);
  };
}
