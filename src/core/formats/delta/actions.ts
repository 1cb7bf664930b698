// What a Delta log says, and the reading of one of its files.
import { BinaryFileError, withPathInErrors } from "../../base/errors";
import type { Int } from "../../base/integers";
import { readFile } from "../../storage/port/reading";
import type { Storages } from "../../storage/port/storage";
import { plainValue } from "../../table/plain";
import { readColumn, readFooter, type ParquetFile } from "../parquet/reader";

export interface Protocol {
  minReaderVersion: number;
  minWriterVersion: number;
  readerFeatures?: string[] | null;
  writerFeatures?: string[] | null;
}

export interface Metadata {
  id: string;
  name?: string | null;
  description?: string | null;
  format: { provider: string; options: Record<string, string> };
  schemaString: string;
  partitionColumns: string[];
  configuration?: Record<string, string> | null;
  createdTime?: number;
}

export interface DeletionVector {
  storageType: string;
  pathOrInlineDv: string;
  offset?: number | null;
  sizeInBytes: number;
  cardinality: number;
}

/** An `add` action. The fields after `deletionVector` are there only if the log was read whole. */
export interface DataFile {
  /** A URI, usually relative to the table. */
  path: string;
  partitionValues: Record<string, string | null>;
  size: number;
  modificationTime: number;
  deletionVector?: DeletionVector | null;
  dataChange?: boolean;
  stats?: string | null;
  tags?: Record<string, string | null> | null;
  baseRowId?: number | null;
  defaultRowCommitVersion?: number | null;
  clusteringProvider?: string | null;
}

/** A `remove` action. */
export interface Tombstone extends Partial<DataFile> {
  path: string;
  deletionTimestamp?: number | null;
  extendedFileMetadata?: boolean | null;
}

/** A `txn` action. */
export interface AppTransaction {
  appId: string;
  version: Int;
  lastUpdated?: number | null;
}

export interface DomainMetadata {
  domain: string;
  configuration: string;
  removed: boolean;
}

export interface Action {
  add?: DataFile;
  remove?: Tombstone;
  metaData?: Metadata;
  protocol?: Protocol;
  txn?: AppTransaction;
  domainMetadata?: DomainMetadata;
  commitInfo?: { inCommitTimestamp?: number | null };
  sidecar?: { path: string };
  checkpointMetadata?: { tags?: { numOfAddFiles?: string } | null };
}

type Fields = Record<string, unknown>;

/** What reading the rows needs of the actions that a log has one of for each file. */
const NEEDED: Record<string, string[] | undefined> = {
  remove: ["path", "deletionVector"],
  add: ["path", "partitionValues", "size", "modificationTime", "deletionVector"],
};
const IN_CHECKPOINTS = [
  "protocol",
  "metaData",
  "txn",
  "domainMetadata",
  "sidecar",
  "remove",
  "add",
];

const isText = (value: unknown): boolean => typeof value === "string";
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isObject = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isTextMap = (value: unknown): boolean =>
  isObject(value) && Object.values(value).every(optional(isText));
const isVector = (value: unknown): boolean =>
  isObject(value) &&
  [value.storageType, value.pathOrInlineDv].every(isText) &&
  [value.sizeInBytes, value.cardinality, value.offset ?? 0].every(isCount);

function isCount(value: unknown): boolean {
  return Number.isInteger(value) && (value as number) >= 0;
}

function optional(isValid: (value: unknown) => boolean): (value: unknown) => boolean {
  return (value) => value === null || value === undefined || isValid(value);
}

/** The fields that are relied on, by action. */
const RULES: Record<string, Record<string, (value: unknown) => boolean>> = {
  add: {
    path: isText,
    size: isCount,
    modificationTime: optional(Number.isInteger),
    partitionValues: optional(isTextMap),
    deletionVector: optional(isVector),
  },
  remove: { path: isText },
  metaData: { partitionColumns: optional(isTextList), configuration: optional(isTextMap) },
  protocol: {
    minReaderVersion: isCount,
    readerFeatures: optional(isTextList),
    writerFeatures: optional(isTextList),
  },
  sidecar: { path: isText },
};

export function damagedLog(path: string, why: string): BinaryFileError {
  return new BinaryFileError(`The Delta log file ${path} is damaged: ${why}.`);
}

function checked(path: string, action: Fields): Action {
  for (const name in RULES) {
    const fields = action[name] as Fields | null | undefined;
    if (fields === null || fields === undefined) continue;
    for (const key in RULES[name])
      if (!RULES[name][key](fields[key]))
        throw damagedLog(path, `one of its ${name} actions has no valid ${key}`);
  }
  return action;
}

function parseObject(line: string): Fields | undefined {
  try {
    const parsed: unknown = JSON.parse(line);
    return isObject(parsed) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

function keepNeeded(action: Fields): void {
  for (const name in NEEDED) {
    const fields = action[name];
    if (isObject(fields))
      action[name] = Object.fromEntries(NEEDED[name]!.map((key) => [key, fields[key]]));
  }
}

/** An application may count its versions past what a JavaScript number holds. */
function restoreVersion(txn: AppTransaction, line: string): void {
  const digits = /"version"\s*:\s*(-?\d+)/.exec(line)?.[1];
  if (digits && !Number.isSafeInteger(txn.version)) txn.version = BigInt(digits);
}

function* linesOf(bytes: Uint8Array): Generator<string> {
  const decoder = new TextDecoder();
  for (let start = 0, end; start < bytes.length; start = end + 1) {
    end = bytes.indexOf(10, start);
    if (end < 0) end = bytes.length;
    yield decoder.decode(bytes.subarray(start, end));
  }
}

async function readJson(storages: Storages, path: string, whole: boolean): Promise<Action[]> {
  const bytes = await withPathInErrors("read", path, () => readFile(storages, path));
  const actions: Action[] = [];
  let number = 0;
  for (const line of linesOf(bytes)) {
    number++;
    if (!line.trim()) continue;
    const parsed = parseObject(line);
    if (!parsed) throw damagedLog(path, `line ${number} is not a JSON object`);
    const action = checked(path, parsed);
    if (isObject(action.txn)) restoreVersion(action.txn, line);
    if (!whole) keepNeeded(parsed);
    actions.push(action);
  }
  return actions;
}

type ReadPlain = (...source: string[]) => Promise<unknown[]>;

/** Field by field, so that statistics, which are most of a checkpoint, are read only if wanted. */
async function readFileActions(read: ReadPlain, name: string, keys: string[]): Promise<unknown[]> {
  const columns = await Promise.all(keys.map((key) => read(name, key)));
  return columns[0].map((_, row) => {
    const pairs = keys.map((key, i) => [key, columns[i][row] ?? null] as const);
    const present = pairs.filter(([, value]) => value !== null);
    return present.length ? Object.fromEntries(present) : null;
  });
}

/** A checkpoint may hold statistics as a struct alone. The count of rows must outlive it. */
async function restoreRowCounts(read: ReadPlain, adds: (DataFile | null)[]): Promise<void> {
  if (adds.every((add) => !add || add.stats)) return;
  const counts = await read("add", "stats_parsed", "numRecords");
  for (const [row, numRecords] of counts.entries()) {
    const add = adds[row];
    if (add && numRecords !== null) add.stats ??= JSON.stringify({ numRecords });
  }
}

function storedKeys({ fields }: ParquetFile, name: string): string[] {
  const type = fields.find((field) => field.name === name)?.type;
  const keys = type?.kind === "struct" ? type.fields.map((field) => field.name) : [];
  return keys.filter((key) => !key.endsWith("_parsed"));
}

async function readParquet(storages: Storages, path: string, whole: boolean): Promise<Action[]> {
  const file = await readFooter(storages, path);
  const names = IN_CHECKPOINTS.filter((name) => storedKeys(file, name).length);
  if (!names.length) throw damagedLog(path, "it has no column of actions");
  const actions: Action[] = [];
  for (const group of file.groupRows.keys()) {
    const read: ReadPlain = async (...source) => {
      const column = await readColumn(storages, file, group, source);
      return column?.values.map((value) => plainValue(value, column.type)) ?? [];
    };
    for (const name of names) {
      const keys = NEEDED[name] && (whole ? storedKeys(file, name) : NEEDED[name]);
      const found = await (keys ? readFileActions(read, name, keys) : read(name));
      if (whole && name === "add") await restoreRowCounts(read, found as DataFile[]);
      for (const fields of found) if (fields) actions.push(checked(path, { [name]: fields }));
    }
  }
  return actions;
}

/** Unless `whole` is set, `add` and `remove` have only the fields that reading rows needs. */
export function readActions(storages: Storages, path: string, whole = false): Promise<Action[]> {
  return (path.endsWith(".json") ? readJson : readParquet)(storages, path, whole);
}
