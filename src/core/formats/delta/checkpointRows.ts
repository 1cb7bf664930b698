// The columns of a checkpoint, and the actions that go into them.
import { field, type DataType, type Field, type SimpleKind, type Value } from "../../table/types";
import type { Metadata, Snapshot } from "./log";
import { supports } from "./properties";

const TEXT: DataType = { kind: "string" };
const TEXTS: DataType = { kind: "array", element: TEXT };
const TEXT_MAP: DataType = { kind: "map", key: TEXT, value: TEXT };

function struct(types: Record<string, SimpleKind | DataType>): DataType & { fields: Field[] } {
  return { kind: "struct", fields: Object.entries(types).map(([name, type]) => field(name, type)) };
}

const OF_A_FILE = {
  path: "string",
  partitionValues: TEXT_MAP,
  size: "long",
  dataChange: "boolean",
  deletionVector: struct({
    storageType: "string",
    pathOrInlineDv: "string",
    offset: "integer",
    sizeInBytes: "integer",
    cardinality: "long",
  }),
  baseRowId: "long",
  defaultRowCommitVersion: "long",
} as const;

const ACTIONS = {
  txn: struct({ appId: "string", version: "long", lastUpdated: "long" }),
  add: struct({
    ...OF_A_FILE,
    modificationTime: "long",
    tags: TEXT_MAP,
    clusteringProvider: "string",
    stats: "string",
  }),
  remove: struct({ ...OF_A_FILE, deletionTimestamp: "long", extendedFileMetadata: "boolean" }),
  metaData: struct({
    id: "string",
    name: "string",
    description: "string",
    format: struct({ provider: "string", options: TEXT_MAP }),
    schemaString: "string",
    partitionColumns: TEXTS,
    configuration: TEXT_MAP,
    createdTime: "long",
  }),
  protocol: struct({
    minReaderVersion: "integer",
    minWriterVersion: "integer",
    readerFeatures: TEXTS,
    writerFeatures: TEXTS,
  }),
  domainMetadata: struct({ domain: "string", configuration: "string", removed: "boolean" }),
};

/** Readers tell a V2 checkpoint by these columns. Ours holds its files itself, and names no sidecar. */
const V2_ACTIONS = {
  checkpointMetadata: struct({ version: "long", tags: TEXT_MAP }),
  sidecar: struct({
    path: "string",
    sizeInBytes: "long",
    modificationTime: "long",
    tags: TEXT_MAP,
  }),
};

const UNIT_MS: Record<string, number | undefined> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  week: 604_800_000,
};

/** How long VACUUM must know of a removed file. For ever, if the interval is not understood. */
function retentionMs({ configuration }: Metadata): number {
  const interval = configuration?.["delta.deletedFileRetentionDuration"] ?? "1 week";
  const terms = interval.toLowerCase().replace("interval", "").trim();
  const spans = terms.split(/\s+(?=\d)/).map((term) => {
    const [, count, unit] = /^(\d+)\s+([a-z]+?)s?$/.exec(term) ?? [];
    const ms = UNIT_MS[unit];
    return ms ? Number(count) * ms : Infinity;
  });
  return spans.reduce((sum, span) => sum + span);
}

export function checkpointFields(snapshot: Snapshot): Field[] {
  return struct({ ...ACTIONS, ...(supports(snapshot, "v2Checkpoint") && V2_ACTIONS) }).fields;
}

/** Each is an object with one key, the name of its column. */
export function checkpointActions(snapshot: Snapshot, now: number): Record<string, unknown>[] {
  const { version, protocol, metadata, transactions, domains, files, tombstones } = snapshot;
  const expiry = now - retentionMs(metadata);
  const recent = tombstones.filter(({ deletionTimestamp }) => (deletionTimestamp ?? 0) > expiry);
  const format = { ...metadata.format, options: metadata.format.options ?? {} };
  return [
    ...(supports(snapshot, "v2Checkpoint") ? [{ checkpointMetadata: { version } }] : []),
    { protocol },
    { metaData: { ...metadata, format, configuration: metadata.configuration ?? {} } },
    ...transactions.map((txn) => ({ txn })),
    ...domains.map((domainMetadata) => ({ domainMetadata })),
    ...files.map((file) => ({
      add: { ...file, partitionValues: file.partitionValues ?? {}, dataChange: false },
    })),
    ...recent.map((tombstone) => ({ remove: { ...tombstone, dataChange: false } })),
  ];
}

/** From a part of an action to a cell of that type. */
export function cellOf(plain: unknown, type: DataType): Value {
  if (plain === null || plain === undefined) return null;
  const object = plain as Record<string, unknown>;
  if (type.kind === "struct")
    return type.fields.map(({ name, type }) => cellOf(object[name], type));
  if (type.kind === "map")
    return Object.entries(object).map(([key, value]) => [key, cellOf(value, type.value)]);
  return plain as Value;
}
