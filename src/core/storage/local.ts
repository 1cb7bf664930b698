import fs from "node:fs";
import { codeOf } from "../errors";
import { toEntry } from "./localEntries";
import { openLocalFile, readLocalFiles } from "./localFiles";
import { createLocalLister } from "./localLister";
import { nameOf } from "./locations";
import type { Storage } from "./storage";

const staging = (): Promise<typeof import("./localStage")> => import("./localStage");

export function createLocalStorage(signal?: AbortSignal): Storage {
  return {
    listConcurrency: 2048,
    readConcurrency: 1,
    hasLinks: true,
    async stat(path) {
      try {
        return toEntry(nameOf(path), fs.statSync(path, { bigint: true }));
      } catch (error) {
        // A glob can be longer than any name, and on Windows holds characters that no name may.
        if (["ENOENT", "ENOTDIR", "ENAMETOOLONG", "EINVAL"].includes(codeOf(error) ?? ""))
          return undefined;
        throw error;
      }
    },
    list: createLocalLister(signal),
    readFiles: async (files, scratch) => readLocalFiles(files, scratch),
    open: async (path) => openLocalFile(path),
    stage: async (destination, how) => (await staging()).createLocalStage(destination, how),
    recover: async (destination, committed) =>
      (await staging()).recoverLocalStages(destination, committed),
    createExclusive: async (path, bytes) => (await staging()).createFileExclusively(path, bytes),
    remove: async (paths) => paths.forEach((path) => fs.rmSync(path, { force: true })),
  };
}
