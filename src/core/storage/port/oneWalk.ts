import type { Storage, Storages } from "./storage";

/** Runs a walk on storages that may list ahead. What they have learned is dropped with it. */
export async function inOneWalk<Result>(
  storages: Storages,
  walk: (storages: Storages) => Promise<Result>,
): Promise<Result> {
  const ended = new AbortController();
  const views = new Map<Storage, Storage>();
  try {
    return await walk(async (location) => {
      const storage = await storages(location);
      if (!views.has(storage)) views.set(storage, storage.forWalk?.(ended.signal) ?? storage);
      return views.get(storage)!;
    });
  } finally {
    ended.abort();
  }
}
