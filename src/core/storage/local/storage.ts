import fs from "node:fs";
import { codeOf } from "../../base/errors";
import { nameOf } from "../../base/locations";
import type { Storage } from "../port/storage";
import { toEntry } from "./entries";
import { openLocalFile, readLocalFiles } from "./files";
import { createLocalLister } from "./lister";

const staging = (): Promise<typeof import("./stage")> => import("./stage");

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
