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

/** What the folders say together. No object is kept for each, since there may be as many as files. */
interface Findings {
  /** The first candidate with each root, and with each list of columns, ignoring case. */
  roots: Map<string, Candidate>;
  layouts: Map<string, Candidate>;
  /** The folders that have columns, and by column the text of each. */
  folderIds: number[];
  texts: string[][];
}

function keepFirst(firsts: Map<string, Candidate>, key: string, candidate: Candidate): void {
  const folded = key.toLowerCase();
  if (!firsts.has(folded)) firsts.set(folded, candidate);
}

function readFolders(folders: WalkedFolder[], basePaths: Set<string>): Findings {
  const found: Findings = { roots: new Map(), layouts: new Map(), folderIds: [], texts: [] };
  for (const folder of folders) {
    if (folder.archive !== undefined || !folder.holdsFiles) continue;
    const candidate = readUpwards(folder, basePaths);
    if (!candidate) continue;
    keepFirst(found.roots, candidate.root, candidate);
    if (!candidate.names.length) continue;
    keepFirst(found.layouts, JSON.stringify(candidate.names), candidate);
    found.folderIds.push(folder.id);
    for (const [position, text] of candidate.texts.entries()) {
      found.texts[position] ??= [];
      found.texts[position].push(text);
    }
  }
  return found;
}

function listed(lines: string[]): string {
  const more = lines.length > 5 ? [`and ${formatCount(lines.length - 5)} more`] : [];
  return [...lines.slice(0, 5), ...more].map((line) => `\n  ${line}`).join("");
}

function refuseConflicts(found: Findings, options: ReaderOptions): void {
  const roots = [...found.roots.values()];
  if (roots.length > 1 && !options.ignoreInvalidPartitionPaths) {
    const reason =
      `The partition folders do not start from one folder:${listed(roots.map(({ root }) => sparkPath(root)))}\n` +
      "Set basePath to the table's root, ignoreInvalidPartitionPaths=true to read every partition, or recursiveFileLookup=true to read every file.";
    throw new BinaryFileError(reason, "CONFLICTING_DIRECTORY_STRUCTURES");
  }
  const layouts = [...found.layouts.values()];
  if (layouts.length > 1) {
    const reason =
      `The folders have different partition columns:${listed(layouts.map(({ names, folder }) => `${names.join(", ")} in ${sparkPath(folder.path)}`))}\n` +
      "Set recursiveFileLookup=true to read every file without partition columns.";
    throw new BinaryFileError(reason, "CONFLICTING_PARTITION_COLUMN_NAMES");
  }
  const { names, folder } = layouts[0];
  const twice = names.find((name, i) => names.findIndex((other) => sameName(name, other)) < i);
  if (twice)
    throw new BinaryFileError(
      `The partition column "${twice}" appears twice in ${sparkPath(folder.path)}.`,
      "COLUMN_ALREADY_EXISTS",
    );
}

/** `texts` has one for each of `folderIds`. */
function toColumn(
  name: string,
  texts: string[],
  folderIds: number[],
  folderCount: number,
  { readerZone, inferTypes }: ReaderOptions,
): DiscoveredColumn {
  const readings = new Map<string, Value>();
  for (const text of texts) readings.set(text, null);
  let type: DataType = { kind: "void" };
  for (const text of readings.keys())
    type = widerType(type, inferType(text, readerZone, inferTypes));
  for (const text of readings.keys())
    readings.set(text, readPartitionValue(text, type, readerZone));
  const values = new Array<Value>(folderCount).fill(null);
  for (let i = 0; i < texts.length; i++) values[folderIds[i]] = readings.get(texts[i])!;
  return { field: field(name, type), values, readings };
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
  const found = readFolders(walk.folders, basePaths);
  const [layout] = found.layouts.values();
  if (!layout) return { columns: [], partitioned };
  refuseConflicts(found, options);
  const { folderIds, texts } = found;
  for (const id of folderIds) partitioned[id] = 1;
  const columns = layout.names.map((name, position) =>
    toColumn(name, texts[position], folderIds, folderCount, options),
  );
  return { columns, partitioned };
}
