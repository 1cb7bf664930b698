import { BinaryFileError } from "../base/errors";
import { nameOf, parentOf, sparkPath } from "../base/locations";
import { formatCount } from "../base/words";
import type { PartitionColumn } from "../table/fileIndex";
import { field, sameName, type DataType, type Value } from "../table/types";
import type { ReaderOptions } from "./options";
import { inferType, readPartitionValue, unescapePartition, widerType } from "./partitionValues";
import type { Walk, WalkedFolder } from "./walkRecord";

export interface DiscoveredColumn extends PartitionColumn {
  /** The value that each distinct folder text became. */
  readings: Map<string, Value>;
}

export interface Partitioning {
  columns: DiscoveredColumn[];
  /** By folder: 1 if its files have values for the columns. */
  partitioned: Uint8Array;
}

/** A folder that holds files, read upwards. */
interface Candidate {
  folder: WalkedFolder;
  names: string[];
  texts: string[];
  /** Where its partition folders start. */
  root: string;
}

function readUpwards(folder: WalkedFolder, basePaths: Set<string>): Candidate | undefined {
  const candidate: Candidate = { folder, names: [], texts: [], root: folder.path };
  for (let path: string | undefined = folder.path; path !== undefined; path = parentOf(path)) {
    const name = nameOf(path);
    if (sameName(name, "_temporary")) return undefined;
    const equals = name.indexOf("=");
    if (candidate.names.length) candidate.root = path;
    if (basePaths.has(path) || (equals < 0 && candidate.names.length)) break;
    if (equals < 0) continue;
    if (equals === 0)
      throw new BinaryFileError(
        `The partition folder ${path} has no name before its "=".`,
        "EMPTY_PARTITION_COLUMN_NAME",
      );
    if (equals === name.length - 1)
      throw new BinaryFileError(
        `The partition folder ${path} has no value after its "=".`,
        "EMPTY_PARTITION_COLUMN_VALUE",
      );
    candidate.names.unshift(unescapePartition(name.slice(0, equals)));
    candidate.texts.unshift(name.slice(equals + 1));
  }
  return candidate;
}

/** The first candidate with each key, ignoring case. */
function distinctBy(candidates: Candidate[], key: (candidate: Candidate) => string): Candidate[] {
  const firsts = new Map<string, Candidate>();
  for (const candidate of candidates) {
    const text = key(candidate).toLowerCase();
    if (!firsts.has(text)) firsts.set(text, candidate);
  }
  return [...firsts.values()];
}

function listed(lines: string[]): string {
  const more = lines.length > 5 ? [`and ${formatCount(lines.length - 5)} more`] : [];
  return [...lines.slice(0, 5), ...more].map((line) => `\n  ${line}`).join("");
}

function refuseConflicts(all: Candidate[], withColumns: Candidate[], options: ReaderOptions): void {
  const roots = distinctBy(all, ({ root }) => root);
  if (roots.length > 1 && !options.ignoreInvalidPartitionPaths) {
    const reason =
      `The partition folders do not start from one folder:${listed(roots.map(({ root }) => sparkPath(root)))}\n` +
      "Set basePath to the table's root, ignoreInvalidPartitionPaths=true to read every partition, or recursiveFileLookup=true to read every file.";
    throw new BinaryFileError(reason, "CONFLICTING_DIRECTORY_STRUCTURES");
  }
  const layouts = distinctBy(withColumns, ({ names }) => names.join("/"));
  if (layouts.length > 1) {
    const reason =
      `The folders have different partition columns:${listed(layouts.map(({ names, folder }) => `${names.join(", ")} in ${sparkPath(folder.path)}`))}\n` +
      "Set recursiveFileLookup=true to read every file without partition columns.";
    throw new BinaryFileError(reason, "CONFLICTING_PARTITION_COLUMN_NAMES");
  }
  const { names, folder } = withColumns[0];
  const twice = names.find((name, i) => names.findIndex((other) => sameName(name, other)) < i);
  if (twice)
    throw new BinaryFileError(
      `The partition column "${twice}" appears twice in ${sparkPath(folder.path)}.`,
      "COLUMN_ALREADY_EXISTS",
    );
}

function toColumn(
  candidates: Candidate[],
  position: number,
  folderCount: number,
  { readerZone, inferTypes }: ReaderOptions,
): DiscoveredColumn {
  const texts = [...new Set(candidates.map(({ texts }) => texts[position]))];
  const type: DataType = texts
    .map((text) => inferType(text, readerZone, inferTypes))
    .reduce(widerType);
  const readings = new Map(texts.map((text) => [text, readPartitionValue(text, type, readerZone)]));
  const values = new Array<Value>(folderCount).fill(null);
  for (const { folder, texts } of candidates) values[folder.id] = readings.get(texts[position])!;
  return { field: field(candidates[0].names[position], type), values, readings };
}

/** Spark's partition discovery. `basePath` is that option as a location. */
export function discoverPartitions(
  walk: Walk,
  options: ReaderOptions,
  basePath: string | undefined,
): Partitioning {
  const folderCount = walk.entries.folders.length;
  const partitioned = new Uint8Array(folderCount);
  if (options.recursiveFileLookup) return { columns: [], partitioned };
  const isBase = ({ direct, holdsFiles, ofInputs }: WalkedFolder): boolean =>
    ofInputs ? holdsFiles : direct;
  const basePaths = new Set(
    basePath ? [basePath] : walk.folders.filter(isBase).map(({ path }) => path),
  );
  const onDisk = walk.folders.filter(({ archive }) => archive === undefined);
  const all = onDisk.flatMap(
    (folder) => (folder.holdsFiles && readUpwards(folder, basePaths)) || [],
  );
  const withColumns = all.filter(({ names }) => names.length);
  if (!withColumns.length) return { columns: [], partitioned };
  refuseConflicts(all, withColumns, options);
  for (const { folder } of withColumns) partitioned[folder.id] = 1;
  return {
    columns: withColumns[0].names.map((_, position) =>
      toColumn(withColumns, position, folderCount, options),
    ),
    partitioned,
  };
}
