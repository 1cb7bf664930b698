// Which entries of a walk give rows.
import { BinaryFileError, withPathInErrors } from "../base/errors";
import { compileGlob } from "../base/glob";
import { isWithin, joinPath, toLocation } from "../base/locations";
import type { Query } from "../base/query";
import { msToMicros } from "../base/time/timestamps";
import { diskSpelling } from "../storage/local/spelling";
import { Kind, type Storages } from "../storage/port/storage";
import { entryName, entryPath, type FileIndex } from "../table/fileIndex";
import { keepMarked, keepRows } from "../table/table";
import { compileHiddenTest } from "./hidden";
import { optionsOf, type ReaderOptions } from "./options";
import { judgeMembers } from "./memberVerdicts";
import { discoverPartitions, type DiscoveredColumn } from "./partitions";
import { Verdict } from "./reasons";
import { walkPaths, type WalkSettings } from "./walk";
import type { Walk } from "./walkRecord";

/** A walk, judged by the options: every entry is a row or has a reason. */
export interface Scan {
  walk: Walk;
  options: ReaderOptions;
  index: Omit<FileIndex, "partitions"> & { partitions: DiscoveredColumn[] };
  /** By entry. */
  verdicts: Uint8Array;
}

function refuseStreamingOutput({ inputs, entries, folders }: Walk): void {
  const [input, ...others] = folders.filter(({ direct, ofInputs }) => direct && !ofInputs);
  if (!input || others.length || inputs.groups.length > 1) return;
  if (!`/${entries.folders[input.id].names}/`.includes("/_spark_metadata/")) return;
  throw new BinaryFileError(
    `${input.path} is the output of a streaming job: Spark would take its files from the log in _spark_metadata, which this does not read. Name the files with a glob instead.`,
  );
}

export async function walkQuery(
  query: Query,
  options: ReaderOptions,
  settings: Omit<WalkSettings, "isHidden">,
): Promise<Walk> {
  const isHidden = await compileHiddenTest(options.ignoredPathSegmentRegex);
  // A bad pattern should fail now, not after a million files.
  const isWanted = await compileGlob(options.pathGlobFilter ?? "*");
  await compileGlob(options.archivePathFilter ?? "");
  const walk = await walkPaths(query.paths, query.literal, { ...settings, isHidden });
  refuseStreamingOutput(walk);
  if (!options.archives) return walk;
  const { openArchives } = await import("./archives");
  return openArchives(walk, isWanted, { ...settings, isHidden });
}

/** Two queries of the same paths have the same walk if they have the same key. */
export function walkKey(query: Query): string {
  const { ignoredPathSegmentRegex, anonymous, archives, pathGlobFilter } = optionsOf(query);
  return JSON.stringify([ignoredPathSegmentRegex, anonymous, archives, archives && pathGlobFilter]);
}

async function resolveBasePath(
  { inputs }: Walk,
  text: string,
  storages: Storages,
): Promise<string> {
  const basePath = diskSpelling(toLocation(text));
  const entry = await withPathInErrors("read", basePath, async () =>
    (await storages(basePath)).stat(basePath),
  );
  if (entry?.kind !== Kind.Folder)
    throw new BinaryFileError(
      `The option basePath must be an existing folder, and ${basePath} is not.`,
    );
  for (const { folder, listing } of inputs.groups) {
    if (isWithin(folder, basePath)) continue;
    const outside = listing.names
      .split("/")
      .map((name) => joinPath(folder, name))
      .find((path) => path !== basePath);
    if (outside)
      throw new BinaryFileError(
        `The option basePath must hold every input, and ${basePath} does not hold ${outside}.`,
      );
  }
  return basePath;
}

/** Of the entries with one path, keeps those that give rows, or else the first. */
function markRepeats(walk: Walk, verdicts: Uint8Array, oneRowEach: boolean): void {
  const { entries } = walk;
  const order = keepRows(walk.order, (entry) => !entries.folders[entries.folderOf[entry]].archive);
  for (let start = 0, end = 0; start < order.length; start = end) {
    const path = entryPath(entries, order[start]);
    while (end < order.length && entryPath(entries, order[end]) === path) end++;
    const same = [...order.subarray(start, end)];
    const read = same.filter((entry) => verdicts[entry] >= Verdict.Row);
    const kept = read.length ? read.slice(0, oneRowEach ? 1 : undefined) : same.slice(0, 1);
    for (const entry of same) if (!kept.includes(entry)) verdicts[entry] = Verdict.Repeat;
  }
}

/** Chooses the rows. It reads no folder, so other options can be tried on the same walk. */
export async function judgeWalk(
  walk: Walk,
  options: ReaderOptions,
  storages: Storages,
): Promise<Scan> {
  const { recursiveFileLookup, pathGlobFilter, modifiedAfter, modifiedBefore } = options;
  const { entries } = walk;
  const basePath =
    recursiveFileLookup || options.basePath === undefined
      ? undefined
      : await resolveBasePath(walk, options.basePath, storages);
  const matches = pathGlobFilter === undefined ? undefined : await compileGlob(pathGlobFilter);
  const { columns, partitioned } = discoverPartitions(walk, options, basePath);
  const timed = modifiedAfter !== undefined || modifiedBefore !== undefined;
  const inTime = (ms: number): boolean =>
    msToMicros(ms) > (modifiedAfter ?? -Infinity) && msToMicros(ms) < (modifiedBefore ?? Infinity);

  const verdicts = walk.verdicts.slice(0, entries.count);
  for (const { id, direct, archive } of walk.folders) {
    if (archive !== undefined) continue;
    let byPlace: number = Verdict.Row;
    if (columns.length && !partitioned[id]) byPlace = Verdict.OutsidePartitions;
    else if (!columns.length && !direct && !recursiveFileLookup) byPlace = Verdict.Subfolder;
    if (byPlace === Verdict.Row && !matches && !timed) continue;
    const { first, end } = entries.folders[id];
    for (let entry = first; entry < end; entry++) {
      if (verdicts[entry] !== Verdict.Row) continue;
      if (matches && !matches(entryName(entries, entry))) verdicts[entry] = Verdict.Filter;
      else verdicts[entry] = timed && !inTime(entries.times[entry]) ? Verdict.Time : byPlace;
    }
  }
  if (walk.overlapping) markRepeats(walk, verdicts, recursiveFileLookup || columns.length > 0);
  if (options.archives) await judgeMembers(walk, options.archivePathFilter, columns, verdicts);
  const rows = keepMarked(walk.order, verdicts, Verdict.Row);
  return { walk, options, verdicts, index: { entries, rows, partitions: columns } };
}

/** Whether an entry with this verdict is a file that was seen, whatever the options made of it. */
export function isSeenFile(verdict: number): boolean {
  return verdict === Verdict.Row || (verdict >= Verdict.Empty && verdict <= Verdict.Time);
}

/** The scan with other verdicts, which only take rows away. */
export function withVerdicts(scan: Scan, verdicts: Uint8Array): Scan {
  const rows = keepMarked(scan.index.rows, verdicts, Verdict.Row);
  return { ...scan, verdicts, index: { ...scan.index, rows } };
}
