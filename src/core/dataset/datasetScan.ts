// Which files of a dataset give rows: not its label files, its sidecars, or what is left out.
import { extensionOf, parentOf } from "../base/locations";
import { mapLimited } from "../base/threads/ordered";
import { Verdict } from "../scan/reasons";
import { judgeWalk, withVerdicts, type Scan } from "../scan/scan";
import { countSkipped } from "../scan/skipped";
import type { Walk } from "../scan/walkRecord";
import type { ReadContext } from "../sources/contents";
import { entryName, entryPath } from "../table/fileIndex";
import { sameName } from "../table/types";
import type { ParsedChoices } from "./choices";
import { markLeftOut } from "./leaveOut";
import { folderColumns, type FolderPattern } from "./patterns";
import { findSidecars, type Sidecars } from "./sidecars";

export interface DatasetScan {
  scan: Scan;
  sidecars: Sidecars[];
}

function markLabelFiles({ entries, folders }: Walk, paths: string[], verdicts: Uint8Array): void {
  const wanted = new Set(paths);
  const parents = new Set(paths.map(parentOf));
  for (const { id, path } of folders) {
    if (!parents.has(path)) continue;
    for (let entry = entries.folders[id].first; entry < entries.folders[id].end; entry++) {
      if (verdicts[entry] !== Verdict.Repeat && wanted.has(entryPath(entries, entry)))
        verdicts[entry] = Verdict.LabelFile;
    }
  }
}

async function withoutPapers(
  scan: Scan,
  choices: ParsedChoices,
  sidecars: Sidecars[],
): Promise<Scan> {
  if (!choices.leaveOut.length && !choices.labels.length && !sidecars.length) return scan;
  const verdicts = scan.verdicts.slice();
  for (const { walked } of sidecars) {
    for (const entry of walked)
      if (verdicts[entry] !== Verdict.Repeat) verdicts[entry] = Verdict.Sidecar;
  }
  markLabelFiles(scan.walk, choices.labels, verdicts);
  await markLeftOut(scan.walk, choices.leaveOut, verdicts);
  return withVerdicts(scan, verdicts);
}

/** Spark reads every file here and gives partition columns, none of which the layout names. */
function keepsPartitions(scan: Scan, layout: FolderPattern[]): boolean {
  const named = folderColumns(layout);
  const { partitions } = scan.index;
  const clashes = partitions.some(({ field }) => named.some((name) => sameName(name, field.name)));
  return partitions.length > 0 && !clashes && !countSkipped(scan)[Verdict.OutsidePartitions];
}

export async function scanDataset(
  walk: Walk,
  choices: ParsedChoices,
  { options, storages }: ReadContext,
): Promise<DatasetScan> {
  const isOwner = (entry: number): boolean =>
    !choices.sidecar.includes(extensionOf(entryName(walk.entries, entry)));
  const sidecars = await mapLimited(choices.sidecar, 1, (extension) =>
    findSidecars(walk, storages, extension, isOwner),
  );
  const scanWith = async (recursiveFileLookup: boolean): Promise<Scan> =>
    withoutPapers(
      await judgeWalk(walk, { ...options, recursiveFileLookup }, storages),
      choices,
      sidecars,
    );
  if (choices.hub) return { scan: await scanWith(true), sidecars };
  if (!choices.layout.length)
    return { scan: await scanWith(options.recursiveFileLookup), sidecars };

  // A layout reads subfolders, but that need not cost the partition columns.
  if (!options.recursiveFileLookup && walk.folders.some(({ path }) => path.includes("="))) {
    const scan = await scanWith(false).catch(() => undefined);
    if (scan && keepsPartitions(scan, choices.layout)) return { scan, sidecars };
  }
  return { scan: await scanWith(true), sidecars };
}
