import fs from "node:fs";
import { codeOf } from "../../base/errors";
import type { Storage } from "../port/storage";
import { openInBackground, readInBackground } from "./background";
import { toEntry } from "./entries";
import { openLocalFile, readLocalFiles } from "./files";
import { createLocalLister, INLINE_ENTRIES } from "./lister";
import { removeFile } from "./locks";

/** A glob can be longer than any name, and on Windows holds characters that no name may. */
const NOTHING_THERE = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "EINVAL"];

/** Only an export needs it. */
const loadStaging = (): Promise<typeof import("./stage")> => import("./stage");

let staysFree = false;

/** For a thread that must go on answering. Others list and read with blocking calls, which are quicker. */
export function keepThreadFree(): void {
  staysFree = true;
}

export function createLocalStorage(signal?: AbortSignal): Storage {
  return {
    listConcurrency: 2048,
    readConcurrency: 1,
    hasLinks: true,
    async stat(path) {
      try {
        return toEntry(path, fs.statSync(path, { bigint: true }));
      } catch (error) {
        if (NOTHING_THERE.includes(codeOf(error) ?? "")) return undefined;
        throw error;
      }
    },
    list: createLocalLister(signal, staysFree ? 0 : INLINE_ENTRIES),
    readFiles: async (files, scratch) =>
      staysFree ? readInBackground(files) : readLocalFiles(files, scratch),
    open: async (path) => (staysFree ? openInBackground(path) : openLocalFile(path)),
    stage: async (destination, how) => (await loadStaging()).createLocalStage(destination, how),
    recover: async (destination, committed) =>
      (await loadStaging()).recoverLocalStages(destination, committed),
    createExclusive: async (path, bytes) =>
      (await loadStaging()).createFileExclusively(path, bytes),
    async remove(paths) {
      for (const path of paths) await removeFile(path);
    },
  };
}
