// What is already at an export's destination, and whether it may be touched.
import { BinaryFileError, withPathInErrors } from "../../base/errors";
import { ancestorsOf, isWithin, joinPath, nameOf } from "../../base/locations";
import { mapLimited } from "../../base/threads/ordered";
import { CARD_NAME, isUneditedCard } from "../../formats/huggingFace/cardText";
import { Verdict } from "../../scan/reasons";
import { walkPaths } from "../../scan/walk";
import type { LoadedQuery } from "../../sources/load";
import { realLocation } from "../../storage/local/spelling";
import { readFile } from "../../storage/port/reading";
import { Kind, STAGE_PREFIX, type ListedFile, type Storages } from "../../storage/port/storage";
import { entryPath, fileAt } from "../../table/fileIndex";

export interface Existing {
  isFolder: boolean;
  hasDeltaLog: boolean;
  /** Everything but folders. */
  files: ListedFile[];
  /** The files that are named as the parts of a table are. */
  parts: string[];
  /** The first file that is neither a part, a marker nor a card that can be spared. */
  foreign?: string;
}

/** As Spark, Arrow, DuckDB and `datasets` name them. */
export const PART_PATTERN = String.raw`(?:(?:part|data)[-_.]|[\p{L}\p{N}_]+-\d+-of-\d+|[\da-f-]{32,})[^/]*(?<=\.parquet)`;
const PART = new RegExp(`^${PART_PATTERN}$`, "u");
const MARKER = /^(?:_SUCCESS|_(?:common_)?metadata|_(?:started|committed)_.*|\..*\.crc)$/;
/** What Explorer and the Finder leave in a folder by themselves. */
const CLUTTER = /^(?:desktop\.ini|Thumbs\.db|\.DS_Store|\._.*)$/is;

/** `kept` is the card that the export carries over. Any other may go only if the user never wrote in it. */
async function findForeign(
  storages: Storages,
  files: ListedFile[],
  kept: string | undefined,
): Promise<string | undefined> {
  for (const { path, size } of files) {
    const name = nameOf(path);
    if (PART.test(name) || MARKER.test(name) || CLUTTER.test(name) || path === kept) continue;
    if (name !== CARD_NAME) return path;
    const text = await readFile(storages, path, size).then(
      (bytes) => new TextDecoder().decode(bytes),
      () => "",
    );
    if (!isUneditedCard(text)) return path;
  }
  return undefined;
}

export async function inspectDestination(
  storages: Storages,
  path: string,
  signal?: AbortSignal,
  keepsCard = false,
): Promise<Existing | undefined> {
  const entry = await withPathInErrors("read", path, async () => (await storages(path)).stat(path));
  if (!entry) return undefined;
  if (entry.kind !== Kind.Folder)
    return { isFolder: false, hasDeltaLog: false, files: [{ ...entry, path }], parts: [path] };
  const isHidden = (name: string): boolean =>
    name.startsWith(STAGE_PREFIX) || name === "_delta_log";
  const { entries, order, verdicts } = await walkPaths([path], true, {
    storages,
    isHidden,
    signal,
  });
  const all = Array.from(order, (at) => ({
    path: entryPath(entries, at),
    size: entries.sizes[at],
    time: entries.times[at],
    verdict: verdicts[at],
  }));
  const files = all.filter(
    ({ verdict }) => verdict !== Verdict.Entered && verdict !== Verdict.Hidden,
  );
  const logs = all.filter((file) => nameOf(file.path) === "_delta_log");
  const hasDeltaLog = logs.some((log) => ancestorsOf(log.path)[0] === path);
  return {
    isFolder: true,
    hasDeltaLog,
    files,
    parts: files.map((file) => file.path).filter((file) => PART.test(nameOf(file))),
    foreign: await findForeign(
      storages,
      [...files, ...(hasDeltaLog ? [] : logs)],
      keepsCard ? joinPath(path, CARD_NAME) : undefined,
    ),
  };
}

export function alreadyExists(path: string): BinaryFileError {
  return new BinaryFileError(
    `${path} already exists. Choose the mode append, overwrite or ignore, or another destination.`,
    "PATH_ALREADY_EXISTS",
  );
}

export function holdsSource(path: string, source: string): BinaryFileError {
  return new BinaryFileError(
    `Cannot write to ${path}: it is or holds ${source}, which this export reads. Choose a destination outside the source.`,
    "UNSUPPORTED_OVERWRITE.PATH",
  );
}

/** Compares identities as well as names, since links and letter case can hide that two paths are one. */
export async function refuseToReplaceSources(
  { table, scan, storages }: LoadedQuery,
  path: string,
  existing: Existing,
): Promise<void> {
  const identityOf = async (location: string): Promise<string> =>
    (await (await storages(location)).stat(location))?.detail ?? location.replace(/^s3[an]/, "s3");
  const destination = await identityOf(path);
  for (const { base } of scan?.walk.inputs.patterns ?? []) {
    if (isWithin(base, path) || (await identityOf(base)) === destination)
      throw holdsSource(path, base);
  }
  // Only files that look alike are asked for their identity. A Delta log's times are not the files' own.
  const lookOf = ({ size, time }: ListedFile): string => `${size} ${scan ? time : ""}`;
  const looks = new Set(existing.files.map(lookOf));
  let identities: Set<string> | undefined;
  for (let row = 0; row < table.files.rows.length; row++) {
    const file = fileAt(table.files, row);
    const source = file.archive ?? file;
    if (!looks.has(lookOf(source))) continue;
    identities ??= new Set(await mapLimited(existing.files, 16, (file) => identityOf(file.path)));
    if (identities.has(await identityOf(source.path))) throw holdsSource(path, source.path);
  }
}

/** Appending the files of a table to that same table would make it grow with every run. */
export function refuseToAppendItself(
  { table }: LoadedQuery,
  rows: Uint32Array,
  path: string,
): void {
  const { entries, rows: entryOf } = table.files;
  const real = realLocation(path);
  // A link or a mapped drive is another way there. Only a folder with parts is worth asking about.
  const inside = entries.folders.map(
    (folder) =>
      isWithin(folder.path, path) ||
      (folder.names.includes(".parquet") && isWithin(realLocation(folder.path), real)),
  );
  const own = table.rowPerFile
    ? rows.find((row) => inside[entries.folderOf[entryOf[row]]])
    : undefined;
  if (own !== undefined) throw holdsSource(path, fileAt(table.files, own).path);
}
