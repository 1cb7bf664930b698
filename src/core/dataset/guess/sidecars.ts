// The extensions whose files belong each to one data file.
import { mapLimited } from "../../base/threads/ordered";
import type { Storages } from "../../storage/port/storage";
import { findSidecars, mirrorOf, SIDECAR_EXTENSIONS, type Sidecars } from "../sidecars";
import { groupBy, type Survey } from "./survey";

/** Fewer pairs than both of these are a coincidence. */
const LEAST_PAIRS = 10;
const LEAST_SHARE = 0.2;

export async function guessSidecars(
  { walk, plain, suspects }: Survey,
  storages: Storages,
): Promise<Sidecars[]> {
  const byExtension = groupBy(
    suspects.filter(({ isPaperByName }) => !isPaperByName),
    ({ extension }) => extension,
  );
  const leastPairs = Math.max(1, Math.min(LEAST_PAIRS, plain.length * LEAST_SHARE));
  // YOLO's labels may lie outside the input.
  const hasMirror = walk.folders.some(({ path, holdsFiles }) => holdsFiles && mirrorOf(path));
  const likely = SIDECAR_EXTENSIONS.filter(
    (extension) =>
      (byExtension.get(extension)?.length ?? 0) >= leastPairs || (extension === "txt" && hasMirror),
  );
  if (!likely.length) return [];

  const isPlain = new Uint8Array(walk.entries.count);
  for (const entry of plain) isPlain[entry] = 1;
  const found = await mapLimited(likely, 1, (extension) =>
    findSidecars(walk, storages, extension, (entry) => isPlain[entry] === 1),
  );
  return found.filter(
    ({ extension, owners, walked }) =>
      owners >= leastPairs && walked.length * 2 >= (byExtension.get(extension)?.length ?? 0),
  );
}
