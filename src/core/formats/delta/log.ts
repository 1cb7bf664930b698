// Replays a Delta table's log: the newest sound checkpoint, then the commits after it.
import { BinaryFileError } from "../../base/errors";
import { joinPath, nameOf, toLocation, unescapeUri } from "../../base/locations";
import { mapOrdered } from "../../base/threads/ordered";
import type { Storages } from "../../storage/port/storage";
import {
  damagedLog,
  readActions,
  type Action,
  type AppTransaction,
  type DataFile,
  type DomainMetadata,
  type Metadata,
  type Protocol,
  type Tombstone,
} from "./actions";
import {
  commitPath,
  listLog,
  LOG_FOLDER,
  logPath,
  pathsBetween,
  type Checkpoint,
  type LogFiles,
} from "./logFiles";

export type { AppTransaction, DataFile, DomainMetadata, Metadata, Protocol, Tombstone };
export { commitPath };

export interface Snapshot {
  version: number;
  protocol: Protocol;
  metadata: Metadata;
  files: DataFile[];
  tombstones: Tombstone[];
  transactions: AppTransaction[];
  /** Without those that were removed. */
  domains: DomainMetadata[];
  /** Of the commit at `version`, if it has one and the log was read whole. */
  inCommitTimestamp?: number;
  /** Of the checkpoint that the replay began with, if any. */
  checkpointVersion?: number;
  /** The log file that `metadata` is from. */
  metadataPath: string;
  /** Every path that the replayed log names, removed ones too. */
  named: Set<string>;
}

export interface SnapshotOptions {
  /** Keeps all that a writer needs: every field of `files` and `tombstones`, and `inCommitTimestamp`. */
  whole?: boolean;
}

interface State extends Partial<Pick<Snapshot, "protocol" | "metadata" | "metadataPath">> {
  files: Map<string, DataFile>;
  tombstones: Map<string, Tombstone>;
  transactions: Map<string, AppTransaction>;
  domains: Map<string, DomainMetadata>;
  /** How many files a checkpoint in JSON says it has. Cut at a line's end, it would look whole. */
  statedFiles?: number;
}

interface Replay extends SnapshotOptions {
  storages: Storages;
  table: string;
}

const FILES_AT_ONCE = 16;

/** Where a path of the log points. */
export function locate(table: string, uri: string): string {
  const isAbsolute = /^([a-z][\w+.-]*:)?\//i.test(uri);
  return isAbsolute ? toLocation(unescapeUri(uri)) : joinPath(table, unescapeUri(uri));
}

/** One file can be spelled in several ways, and is another entry with each deletion vector. */
function fileKey({ path, deletionVector: vector }: Tombstone): string {
  const file = unescapeUri(path).replace(/^file:\/+/, "/");
  if (!vector) return file;
  return [file, vector.storageType, vector.pathOrInlineDv, vector.offset].join("\0");
}

function emptyState(): State {
  return { files: new Map(), tombstones: new Map(), transactions: new Map(), domains: new Map() };
}

function apply(state: State, action: Action, path: string): void {
  const { add, remove, protocol, metaData, txn, domainMetadata } = action;
  if (protocol) state.protocol = protocol;
  if (metaData) {
    state.metadata = { ...metaData, partitionColumns: metaData.partitionColumns ?? [] };
    state.metadataPath = path;
  }
  const stated = action.checkpointMetadata?.tags?.numOfAddFiles;
  if (stated) state.statedFiles = Number(stated);
  if (txn) state.transactions.set(txn.appId, txn);
  if (domainMetadata) state.domains.set(domainMetadata.domain, domainMetadata);
  if (add) {
    const key = fileKey(add);
    state.files.set(key, add);
    state.tombstones.delete(key);
  }
  if (remove) {
    const key = fileKey(remove);
    state.files.delete(key);
    state.tombstones.set(key, remove);
  }
}

/** Applies the log files in order, and gives the paths of the sidecars that they name. */
async function applyFiles(
  state: State,
  paths: Iterable<string>,
  replay: Replay,
): Promise<string[]> {
  const { storages, table, whole } = replay;
  const read = async (path: string): Promise<[string, Action[]]> => [
    path,
    await readActions(storages, path, whole),
  ];
  const sidecars: string[] = [];
  for await (const [path, actions] of mapOrdered(paths, FILES_AT_ONCE, read)) {
    for (const action of actions) {
      apply(state, action, path);
      if (action.sidecar)
        sidecars.push(logPath(table, `_sidecars/${nameOf(unescapeUri(action.sidecar.path))}`));
    }
  }
  return sidecars;
}

async function readCheckpoint({ paths }: Checkpoint, replay: Replay): Promise<State> {
  const state = emptyState();
  const sidecars = await applyFiles(state, paths, replay);
  await applyFiles(state, sidecars, replay);
  if (!state.protocol || !state.metadata)
    throw damagedLog(paths[0], `it has no ${state.protocol ? "metaData" : "protocol"}`);
  if (state.files.size < (state.statedFiles ?? 0))
    throw damagedLog(paths[0], `it has ${state.files.size} of its ${state.statedFiles} files`);
  return state;
}

interface Start {
  state: State;
  checkpointVersion?: number;
  /** Why the newest checkpoint was passed over. */
  damage?: BinaryFileError;
}

/** A writer that died leaves a checkpoint unfinished, and the files before it still say the same. */
async function findStart(log: LogFiles, version: number, replay: Replay): Promise<Start> {
  let damage: BinaryFileError | undefined;
  for (const checkpoint of log.checkpoints.filter((each) => each.version <= version)) {
    try {
      const state = await readCheckpoint(checkpoint, replay);
      return { state, checkpointVersion: checkpoint.version, damage };
    } catch (error) {
      if (!(error instanceof BinaryFileError)) throw error;
      damage ??= error;
    }
  }
  return { state: emptyState(), damage };
}

export async function readInCommitTimestamp(
  storages: Storages,
  table: string,
  version: number,
): Promise<number | undefined> {
  const actions = await readActions(storages, commitPath(table, version));
  const time = actions.find(({ commitInfo }) => commitInfo)?.commitInfo?.inCommitTimestamp;
  return typeof time === "number" ? time : undefined;
}

export function hasInCommitTimestamps({ configuration }: Metadata): boolean {
  return configuration?.["delta.enableInCommitTimestamps"]?.toLowerCase() === "true";
}

function refuseMissingVersion(log: LogFiles, version: number): void {
  const { table, commits, checkpoints, compactions, newest } = log;
  const hasStart =
    commits.has(0) || compactions.some(({ first, last }) => !first && last <= version);
  const oldest = hasStart ? 0 : (checkpoints.at(-1)?.version ?? 0);
  if (version >= oldest && version <= newest) return;
  const limit = version > newest ? `newest is ${newest}` : `oldest is now ${oldest}`;
  throw new BinaryFileError(
    `${table} has no version ${version}. Its ${limit}.`,
    "DELTA_VERSION_NOT_FOUND",
  );
}

export async function replayLog(
  storages: Storages,
  log: LogFiles,
  version: number,
  { whole }: SnapshotOptions = {},
): Promise<Snapshot> {
  refuseMissingVersion(log, version);
  const { table } = log;
  const replay = { storages, table, whole };
  const { state, checkpointVersion, damage } = await findStart(log, version, replay);
  try {
    await applyFiles(state, pathsBetween(log, checkpointVersion ?? -1, version), replay);
  } catch (error) {
    if (!damage || !(error instanceof BinaryFileError)) throw error;
    throw new BinaryFileError(`${damage.reason} The commits cannot replace it. ${error.reason}`);
  }

  const { protocol, metadata, metadataPath } = state;
  if (!protocol || !metadata || !metadataPath)
    throw new BinaryFileError(
      `The log in ${joinPath(table, LOG_FOLDER)} is damaged: it has no ${protocol ? "metaData" : "protocol"}.`,
      "DELTA_STATE_RECOVER_ERROR",
    );
  const files = [...state.files.values()];
  const tombstones = [...state.tombstones.values()];
  const isTimed = whole && hasInCommitTimestamps(metadata) && log.commits.has(version);
  return {
    version,
    protocol,
    metadata,
    metadataPath,
    files,
    tombstones,
    transactions: [...state.transactions.values()],
    domains: [...state.domains.values()].filter(({ removed }) => !removed),
    inCommitTimestamp: isTimed ? await readInCommitTimestamp(storages, table, version) : undefined,
    checkpointVersion,
    named: new Set([...files, ...tombstones].map(({ path }) => unescapeUri(path))),
  };
}

/** The table at a version, by default its newest. Undefined if there is no table. */
export async function readSnapshot(
  storages: Storages,
  table: string,
  wanted?: number,
  options?: SnapshotOptions,
): Promise<Snapshot | undefined> {
  const log = await listLog(storages, table);
  return log.newest < 0 ? undefined : replayLog(storages, log, wanted ?? log.newest, options);
}
