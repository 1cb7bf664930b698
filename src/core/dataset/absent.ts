// The files that a dataset should have but has no content for.
import { extensionOf } from "../base/locations";
import { mapLimited } from "../base/threads/ordered";
import { Verdict } from "../scan/reasons";
import type { Scan } from "../scan/scan";
import { countSkipped } from "../scan/skipped";
import type { LoadedQuery } from "../sources/load";
import { entryName } from "../table/fileIndex";
import { keepRows } from "../table/table";
import { parseChoices } from "./choices";
import { scanDataset } from "./datasetScan";
import { findSidecars, SIDECAR_EXTENSIONS } from "./sidecars";

/** Entries of the walk, in path order. */
export interface AbsentFiles {
  empty: Uint32Array;
  brokenLinks: Uint32Array;
}

/** Those of `candidates` that describe another file by their name, though they were not read as sidecars. */
export async function sidecarsAmong(
  { scan, storages }: LoadedQuery,
  candidates: Iterable<number>,
): Promise<Set<number>> {
  const { walk } = scan!;
  const extensionAt = (entry: number): string => extensionOf(entryName(walk.entries, entry));
  const present = new Set(Array.from(candidates, extensionAt));
  const isOwner = (entry: number): boolean => !SIDECAR_EXTENSIONS.includes(extensionAt(entry));
  const found = await mapLimited(
    SIDECAR_EXTENSIONS.filter((extension) => present.has(extension)),
    1,
    (extension) => findSidecars(walk, storages, extension, isOwner),
  );
  return new Set(found.flatMap(({ walked }) => walked));
}

/** The scan as it would be if every empty file and broken link had content. */
async function scanAsIfPresent(loaded: LoadedQuery, { walk }: Scan): Promise<Scan> {
  const verdicts = walk.verdicts.map((verdict) =>
    verdict === Verdict.Empty || verdict === Verdict.BrokenLink ? Verdict.Row : verdict,
  );
  const { scan } = await scanDataset({ ...walk, verdicts }, parseChoices(loaded.query), loaded);
  return scan;
}

/** Only those that would have been rows. An empty sidecar is a picture with nothing in it, and no fault. */
export async function findAbsentFiles(loaded: LoadedQuery): Promise<AbsentFiles> {
  const { scan } = loaded;
  const counts = scan ? countSkipped(scan) : [];
  if (!scan || (!counts[Verdict.Empty] && !counts[Verdict.BrokenLink]))
    return { empty: new Uint32Array(0), brokenLinks: new Uint32Array(0) };
  const { verdicts } = await scanAsIfPresent(loaded, scan);
  const wouldBeRows = (verdict: number): Uint32Array =>
    keepRows(
      scan.walk.order,
      (entry) => scan.verdicts[entry] === verdict && verdicts[entry] === Verdict.Row,
    );
  const empty = wouldBeRows(Verdict.Empty);
  const sidecars = await sidecarsAmong(loaded, empty);
  return {
    empty: keepRows(empty, (entry) => !sidecars.has(entry)),
    brokenLinks: wouldBeRows(Verdict.BrokenLink),
  };
}
