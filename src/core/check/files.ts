// A folder's files as the subjects of a check.
import { levelName } from "../base/archivePaths";
import { causeOf } from "../base/errors";
import { commonAncestor, joinPath, nameOf, sparkPath } from "../base/locations";
import { untilAborted } from "../base/threads/abortable";
import { mapOrdered } from "../base/threads/ordered";
import { LibraryFailure } from "../media/common/libraries";
import { decoders } from "../media/decoders";
import { concernsOneFile } from "../sources/contents";
import type { LoadedQuery } from "../sources/load";
import { withFile } from "../storage/port/reading";
import { fileAt, type FileIndex } from "../table/fileIndex";
import { inspect, type Inspection } from "./inspect";
import type { InspectOptions, Subjects } from "./subjects";

/** Only a file that shares its size with another can be a copy. */
function sharedSizes({ entries, rows: entryOf }: FileIndex, rows: Uint32Array): Set<number> {
  const sizes = Float64Array.from(rows, (row) => entries.sizes[entryOf[row]]).sort();
  return new Set(sizes.filter((size, i) => size === sizes[i - 1]));
}

export function fileSubjects({ table, scan, storages }: LoadedQuery): Subjects {
  const index = table.files;
  const root = commonAncestor(scan!.walk.inputs.patterns.map(({ base }) => base));

  async function inspectRow(
    row: number,
    sizesToHash: Set<number>,
    { signal, memory }: InspectOptions,
  ): Promise<Inspection> {
    const listed = fileAt(index, row);
    const { path, size } = listed;
    const withHash = sizesToHash.has(size);
    const known = memory?.recall(row);
    if (known && (known.hash || !withHash)) return known;
    try {
      const inspection = await withFile(storages, listed, (file) =>
        inspect(file, nameOf(path), withHash, signal),
      );
      memory?.keep(row, inspection);
      return inspection;
    } catch (error) {
      // A failure that concerns this file alone is a finding. Any other ends the check.
      if (error instanceof LibraryFailure || !concernsOneFile(path, error)) throw error;
      return { faults: [{ problem: "unreadable", detail: causeOf(error) }] };
    }
  }

  return {
    pathOf: (row) => sparkPath(fileAt(index, row).path),
    foldersOf: (row) =>
      fileAt(index, row)
        .path.slice(joinPath(root, "").length)
        .split("/")
        .slice(0, -1)
        .map(levelName),
    async *inspect(rows, options) {
      const sizesToHash = sharedSizes(index, rows);
      const { readConcurrency } = await storages(root);
      yield* mapOrdered(rows, Math.max(decoders.size * 2, readConcurrency), async (row) => ({
        row,
        inspection: await untilAborted(inspectRow(row, sizesToHash, options), options.signal),
      }));
    },
  };
}
