// Which storage holds a location.
import { splitMemberPath } from "../base/archivePaths";
import { isS3 } from "../base/locations";
import { createLocalStorage } from "./local/storage";
import type { Storage, Storages, StorageSettings } from "./port/storage";

interface StorageType {
  holds(location: string, settings: StorageSettings): boolean;
  create(settings: StorageSettings): Promise<Storage>;
}

/** The first that holds a location serves it. A large client is imported only then. */
const STORAGE_TYPES: StorageType[] = [
  {
    holds: (location, { archives }) => !!archives && !!splitMemberPath(location),
    async create(settings) {
      const { createArchiveStorage } = await import("./archive/storage");
      return createArchiveStorage(
        createStorages({ ...settings, archives: false }),
        settings.signal,
      );
    },
  },
  {
    holds: isS3,
    create: async (settings) => (await import("./s3/storage")).createS3Storage(settings),
  },
  { holds: () => true, create: async ({ signal }) => createLocalStorage(signal) },
];

/** Each storage is created once, when a location first needs it. */
export function createStorages(settings: StorageSettings = {}): Storages {
  const created = new Map<StorageType, Promise<Storage>>();
  return (location) => {
    const type = STORAGE_TYPES.find(({ holds }) => holds(location, settings))!;
    if (!created.has(type)) created.set(type, type.create(settings));
    return created.get(type)!;
  };
}
