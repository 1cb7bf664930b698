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
  type FolderNames,
  type ListingJob,
} from "./entries";

/** Listing this many entries takes about as long as starting threads and compiling their code. */
export const INLINE_ENTRIES = 16_000;
/** A tree of this many is likely to need the threads, to list or to export, so they start meanwhile. */
const WARMING_ENTRIES = 2000;
/** Opening a folder costs about as much as this many entries. */
const FOLDER_COST = 4;
const MOST_FOLDERS_PER_JOB = 256;
/** Under way at once: one for each thread, and the next one waiting. */
const MOST_JOBS = workers.size * 2;

/** Not a literal: the engine would take those for long-lived, and keep each listing that they lead to. */
class Request {
  constructor(
    readonly folder: string,
    readonly resolve: (listing: Listing | Promise<Listing>) => void,
    readonly reject: (error: unknown) => void,
  ) {}
}

/** Shares the names of one large folder among the threads. */
async function statInThreads(
  folder: string,
  { names, undecodable }: FolderNames,
  signal?: AbortSignal,
): Promise<Listing> {
  const jobCount = Math.ceil(names.length / NAMES_PER_JOB);
  const starts = Array.from({ length: jobCount }, (_, i) => i * NAMES_PER_JOB);
  const parts = await mapLimited(starts, MOST_JOBS, (start) => {
    const share = names.slice(start, start + NAMES_PER_JOB).join("/");
    const job: ListingJob = { kind: "stat", folder, names: share };
    return workers.run<Listing>(job, { signal });
  });
  return withUndecodable(parts, undecodable);
}

/** One folder's part of a batch. It shares the batch's buffers. */
function sliceOf(all: Listing, names: string, start: number, end: number): Listing {
  const details = new Map<number, string>();
  if (all.details.size) {
    for (let at = start; at < end; at++) {
      if (all.details.has(at)) details.set(at - start, all.details.get(at)!);
    }
  }
  return {
    // The engine can take a plain literal here for long-lived, and then keeps 500 bytes for each folder.
    ...all,
    names,
    kinds: all.kinds.subarray(start, end),
    sizes: all.sizes.subarray(start, end),
    times: all.times.subarray(start, end),
    details,
  };
}

function deliver(batch: Request[], { all, outcomes }: FolderBatch, signal?: AbortSignal): void {
  let start = 0;
  outcomes.forEach((outcome, i) => {
    const { folder, resolve, reject } = batch[i];
    if ("error" in outcome) {
      reject(unpackError(outcome.error));
    } else if ("large" in outcome) {
      const found = { names: outcome.large.split("/"), undecodable: outcome.undecodable };
      resolve(statInThreads(folder, found, signal));
    } else {
      resolve(sliceOf(all, outcome.names, start, start + outcome.count));
      start += outcome.count;
    }
  });
}

/** Jobs at most double, until folders like those of the last batch would half fill one. */
function nextFoldersPerJob(current: number, { all, outcomes }: FolderBatch): number {
  const costPerFolder = all.kinds.length / outcomes.length + FOLDER_COST;
  const fitting = Math.floor(NAMES_PER_JOB / 2 / costPerFolder);
  return Math.max(1, Math.min(fitting, current * 2, MOST_FOLDERS_PER_JOB));
}

/** Lists small trees on the calling thread, and hands batches of folders to workers once a tree proves large. */
export function createLocalLister(
  signal?: AbortSignal,
  inlineEntries = INLINE_ENTRIES,
): (folder: string, prefix?: string) => Promise<Listing> {
  const requests: Request[] = [];
  let inlineBudget = inlineEntries;
  let foldersPerJob = 1;
  let running = 0;
  let scheduled = false;

  function startJob(batch: Request[]): void {
    const job: ListingJob = { kind: "list", folders: batch.map(({ folder }) => folder) };
    running++;
    workers
      .run<FolderBatch>(job, { signal })
      .then((result) => {
        deliver(batch, result, signal);
        foldersPerJob = nextFoldersPerJob(foldersPerJob, result);
      })
      .catch((error) => batch.forEach(({ reject }) => reject(error)))
      .finally(() => {
        running--;
        startJobs();
      });
  }

  function startJobs(): void {
    scheduled = false;
    while (requests.length && running < MOST_JOBS) {
      const evenShare = Math.ceil(requests.length / workers.size);
      startJob(requests.splice(0, Math.min(foldersPerJob, evenShare)));
    }
  }

  return async (folder, prefix = "") => {
    if (inlineBudget > 0 || prefix) {
      const found = readNames(folder);
      const names = prefix ? found.names.filter((name) => name.startsWith(prefix)) : found.names;
      inlineBudget -= names.length + FOLDER_COST;
      if (inlineEntries - inlineBudget > WARMING_ENTRIES) workers.warm();
      if (names.length > INLINE_ENTRIES) return statInThreads(folder, { ...found, names }, signal);
      return withUndecodable([statNames(folder, names)], found.undecodable);
    }
    return new Promise((resolve, reject) => {
      requests.push(new Request(folder, resolve, reject));
      // Waiting a turn lets the requests gather into batches.
      if (!scheduled) setImmediate(startJobs);
      scheduled = true;
    });
  };
}
