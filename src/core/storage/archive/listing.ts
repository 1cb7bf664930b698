// Lists an archive's members. The last few listings are kept, for members that are asked for by path.
import { openFile } from "../port/reading";
import type { Storages } from "../port/storage";
import type { Members } from "./common/format";
import { formatOf } from "./formats";

const MOST_KEPT_MEMBERS = 500_000;

const kept = new Map<string, Members[]>();

export function countMembers(batches: Members[]): number {
  return batches.reduce((count, { names }) => count + names.length, 0);
}

function keep(key: string, batches: Members[]): void {
  kept.set(key, batches);
  let total = countMembers([...kept.values()].flat());
  for (const [oldKey, old] of kept) {
    if (total <= MOST_KEPT_MEMBERS) break;
    kept.delete(oldKey);
    total -= countMembers(old);
  }
}

/** In the archive's own order. A damaged archive gives its whole members, and then throws. */
export async function* listMembers(
  storages: Storages,
  path: string,
  signal?: AbortSignal,
  isBrowsed?: boolean,
): AsyncGenerator<Members> {
  const format = await formatOf(path);
  const file = await openFile(storages, path);
  try {
    const key = JSON.stringify([path, file.size, file.time]);
    const known = kept.get(key);
    if (known) return yield* known;
    const batches: Members[] = [];
    for await (const batch of format.list({ path, file, signal, isBrowsed })) {
      signal?.throwIfAborted();
      batches.push(batch);
      yield batch;
    }
    keep(key, batches);
  } finally {
    file.close();
  }
}
