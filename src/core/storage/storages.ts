import { isS3 } from "../base/locations";
import { createLocalStorage } from "./local/storage";
import type { Storage, Storages, StorageSettings } from "./port/storage";

/** The S3 client is loaded only when a location needs it. */
export function createStorages(settings: StorageSettings = {}): Storages {
  const local = Promise.resolve(createLocalStorage(settings.signal));
  let s3: Promise<Storage> | undefined;
  return (location) => {
    if (!isS3(location)) return local;
    return (s3 ??= import("./s3/storage").then(({ createS3Storage }) => createS3Storage(settings)));
  };
}
