import { codeOf } from "../../base/errors";
import { mapLimited } from "../../base/threads/ordered";
import { toListing } from "../port/listings";
import type { Storage, StorageSettings } from "../port/storage";
import { keepsWritersApart } from "./conditions";
import { CONNECTIONS } from "./connection";
import { listingAhead } from "./listAhead";
import { listFolder, statObject } from "./listing";
import { getObject, openObject, putObject, removeObjects } from "./objects";
import { REAL_CLOCK } from "./patience";
import { createRequester } from "./requests";
import { abortAbandonedUploads, createS3Stage } from "./stage";

export function createS3Storage(settings: StorageSettings, clock = REAL_CLOCK): Storage {
  const request = createRequester(settings, clock);
  const storage: Storage = {
    listConcurrency: CONNECTIONS,
    readConcurrency: CONNECTIONS / 2,
    hasLinks: false,
    stat: (path) => statObject(request, path),
    list: async (folder, prefix) => toListing(await listFolder(request, folder, prefix)),
    forWalk: (ended) => ({ ...storage, ...listingAhead(request, ended) }),
    readFiles: (files) =>
      mapLimited(files, CONNECTIONS, ({ path }) =>
        getObject(request, path).catch((error: Error) => {
          if (!codeOf(error)) throw error;
          return error;
        }),
      ),
    open: (path) => openObject(request, path),
    stage: async (destination, how) => createS3Stage(request, destination, how),
    // Listing uploads needs a permission that writing does not, and an export can do without it.
    recover: (destination) => abortAbandonedUploads(request, destination).catch(() => {}),
    createExclusive: (path, bytes) => putObject(request, path, bytes, true),
    keepsWritersApart: (folder) => keepsWritersApart(request, folder),
    remove: (paths) => removeObjects(request, paths),
  };
  return storage;
}
