import { unpackError } from "../../base/errors";
import { mapLimited } from "../../base/threads/ordered";
import { workers } from "../../base/threads/workers";
import type { Listing } from "../port/storage";
import {
  NAMES_PER_JOB,
  readNames,
  statNames,
  withUndecodable,
  type FolderBatch,
  type ListingJob,
} from "./entries";

/** Listing this many entries takes about as long as starting threads and compiling their code. */
export const INLINE_ENTRIES = 16_000;
/** Opening a folder costs about as much as this many entries. */
const FOLDER_COST = 4;
const MOST_FOLDERS_PER_JOB = 256;

interface Request {
  folder: string;
  resolve(listing: Listing | Promise<Listing>): void;
  reject(error: unknown): void;
}

/** Lists small trees on the calling thread, and hands batches of folders to workers once a tree proves large. */
export function createLocalLister(
  signal?: AbortSignal,
): (folder: string, prefix?: string) => Promise<Listing> {
  const requests: Request[] = [];
  const run = <Result>(job: ListingJob): Promise<Result> => workers.run(job, { signal });
  let inlineBudget = INLINE_ENTRIES;
  let foldersPerJob = 1;
  let running = 0;
  let scheduled = false;

  async function statInThreads(
    folder: string,
    names: string[],
    undecodable: string[],
  ): Promise<Listing> {
    const starts = Array.from(
      { length: Math.ceil(names.length / NAMES_PER_JOB) },
      (_, i) => i * NAMES_PER_JOB,
    );
    const parts = await mapLimited(starts, workers.size * 2, (start) =>
      run<Listing>({
        kind: "stat",
        folder,
        names: names.slice(start, start + NAMES_PER_JOB).join("/"),
      }),
    );
    return withUndecodable(parts, undecodable);
  }

  function deliver(batch: Request[], { all, outcomes }: FolderBatch): void {
    let start = 0;
    outcomes.forEach((outcome, i) => {
      const { folder, resolve, reject } = batch[i];
      if ("error" in outcome) return reject(unpackError(outcome.error));
      if ("large" in outcome)
        return resolve(statInThreads(folder, outcome.large.split("/"), outcome.undecodable));
      const end = start + outcome.count;
      const kinds = all.kinds.subarray(start, end);
      const details = new Map<number, string>();
      for (let at = start; at < end && all.details.size; at++) {
        if (all.details.has(at)) details.set(at - start, all.details.get(at)!);
      }
      resolve({
        names: outcome.names,
        kinds,
        sizes: all.sizes.subarray(start, end),
        times: all.times.subarray(start, end),
        details,
      });
      start = end;
    });
    const fitting = Math.floor(NAMES_PER_JOB / 2 / (start / batch.length + FOLDER_COST));
    foldersPerJob = Math.max(1, Math.min(fitting, foldersPerJob * 2, MOST_FOLDERS_PER_JOB));
  }

  function pump(): void {
    scheduled = false;
    while (requests.length && running < workers.size * 2) {
      const batch = requests.splice(
        0,
        Math.min(foldersPerJob, Math.ceil(requests.length / workers.size)),
      );
      running++;
      run<FolderBatch>({ kind: "list", folders: batch.map(({ folder }) => folder) })
        .then((result) => deliver(batch, result))
        .catch((error) => batch.forEach(({ reject }) => reject(error)))
        .finally(() => {
          running--;
          pump();
        });
    }
  }

  return async (folder, prefix = "") => {
    if (inlineBudget > 0 || prefix) {
      const found = readNames(folder);
      const names = prefix ? found.names.filter((name) => name.startsWith(prefix)) : found.names;
      inlineBudget -= names.length + FOLDER_COST;
      if (names.length > INLINE_ENTRIES) return statInThreads(folder, names, found.undecodable);
      return withUndecodable([statNames(folder, names)], found.undecodable);
    }
    return new Promise((resolve, reject) => {
      requests.push({ folder, resolve, reject });
      if (!scheduled) setImmediate(pump);
      scheduled = true;
    });
  };
}
