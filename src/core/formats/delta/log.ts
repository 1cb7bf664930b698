// Replays a Delta table's log: the newest complete checkpoint, then the commits after it.
import { BinaryFileError, codeOf, withPathInErrors } from "../../base/errors";
import { joinPath, nameOf, unescapeUri } from "../../base/locations";
import { mapOrdered } from "../../base/threads/ordered";
import { namesOf } from "../../storage/port/listings";
import { readFile } from "../../storage/port/reading";
import type { Storages } from "../../storage/port/storage";
import { plainValue } from "../../table/plain";
import { readColumn, readFooter } from "../parquet/reader";

export interface Protocol {
  minReaderVersion: number;
  minWriterVersion: number;
  readerFeatures?: string[] | null;
  writerFeatures?: string[] | null;
}

export interface Metadata {
  id: string;
  format: { provider: string; options: Record<string, string> };
  schemaString: string;
  partitionColumns: string[];
  configuration?: Record<string, string> | null;
  createdTime?: number;
}

export interface DataFile {
  /** A URI, usually relative to the table. */
  path: string;
  partitionValues: Record<string, string | null>;
  size: number;
  modificationTime: number;
  deletionVector?: { storageType: string; pathOrInlineDv: string; offset?: number | null } | null;
}

interface Action {
  add?: DataFile;
  remove?: DataFile;
  metaData?: Metadata;
  protocol?: Protocol;
  sidecar?: { path: string };
}

export interface Snapshot {
  version: number;
  protocol: Protocol;
  metadata: Metadata;
  files: DataFile[];
  /** Every path that the replayed log names, removed ones too. */
  named: Set<string>;
}

const FILES_AT_ONCE = 16;
const COMMIT = /^(\d{20})\.json$/;
const CHECKPOINT = /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.([\w-]{36}))?\.(?:parquet|json)$/;

export function commitPath(table: string, version: number): string {
  return joinPath(table, `_delta_log/${String(version).padStart(20, "0")}.json`);
}

async function readJsonActions(storages: Storages, path: string): Promise<Action[]> {
  return withPathInErrors("read", path, async () => {
    const bytes = await readFile(storages, path);
    const lines = new TextDecoder().decode(bytes).split("\n");
    return lines.filter((line) => line.trim()).map((line) => JSON.parse(line) as Action);
  });
}

async function readActions(storages: Storages, path: string): Promise<Action[]> {
  if (path.endsWith(".json")) return readJsonActions(storages, path);
  const file = await readFooter(storages, path);
  const actions: Action[] = [];
  for (const group of file.groupRows.keys()) {
    for (const name of ["protocol", "metaData", "add", "remove", "sidecar"]) {
      const column = await readColumn(storages, file, group, [name]);
      for (const value of column?.values ?? [])
        if (value) actions.push({ [name]: plainValue(value, column!.type) });
    }
  }
  return actions;
}

/** The newest checkpoint, no later than `version`, that has all of its parts. */
function newestCheckpoint(
  names: string[],
  version: number,
): { version: number; names: string[] } | undefined {
  const sets = new Map<string, { version: number; parts: number; names: string[] }>();
  for (const name of names) {
    const [, digits, parts = "1", id = ""] = CHECKPOINT.exec(name) ?? [];
    if (!digits || Number(digits) > version) continue;
    const key = [digits, parts, id].join();
    if (!sets.has(key)) sets.set(key, { version: Number(digits), parts: Number(parts), names: [] });
    sets.get(key)!.names.push(name);
  }
  return [...sets.values()]
    .filter(({ parts, names }) => names.length === parts)
    .sort((a, b) => b.version - a.version)[0];
}

function fileKey({ path, deletionVector: vector }: DataFile): string {
  return JSON.stringify([
    unescapeUri(path),
    vector?.storageType,
    vector?.pathOrInlineDv,
    vector?.offset,
  ]);
}

async function listLog(storages: Storages, folder: string): Promise<string[]> {
  const storage = await storages(folder);
  return withPathInErrors("list", folder, () =>
    storage.list(folder).then(namesOf, (error: unknown) => {
      if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return [];
      throw error;
    }),
  );
}

/** -1 if the log has neither a commit nor a checkpoint. */
function newestVersion(names: string[]): number {
  let newest = newestCheckpoint(names, Infinity)?.version ?? -1;
  for (const name of names) {
    const [, digits] = COMMIT.exec(name) ?? [];
    if (digits) newest = Math.max(newest, Number(digits));
  }
  return newest;
}

/** Applies the actions of the log files at `paths`, in that order. */
async function replay(
  storages: Storages,
  folder: string,
  paths: string[],
): Promise<Omit<Snapshot, "version">> {
  const live = new Map<string, DataFile>();
  const named = new Set<string>();
  let protocol: Protocol | undefined;
  let metadata: Metadata | undefined;

  async function apply(actions: Action[]): Promise<void> {
    for (const { add, remove, sidecar, ...action } of actions) {
      protocol = action.protocol ?? protocol;
      metadata = action.metaData ?? metadata;
      if (add) live.set(fileKey(add), add);
      if (remove) live.delete(fileKey(remove));
      const file = add ?? remove;
      if (file) named.add(unescapeUri(file.path));
      if (sidecar) {
        const path = joinPath(folder, `_sidecars/${nameOf(unescapeUri(sidecar.path))}`);
        await apply(await readActions(storages, path));
      }
    }
  }

  const logFiles = mapOrdered(paths, FILES_AT_ONCE, (path) => readActions(storages, path));
  for await (const actions of logFiles) await apply(actions);
  if (!protocol || !metadata)
    throw new BinaryFileError(
      `The log in ${folder} is damaged: it has no ${protocol ? "metaData" : "protocol"}.`,
    );
  return { protocol, metadata, files: [...live.values()], named };
}

/** The table at a version, by default its newest. Undefined if there is no table. */
export async function readSnapshot(
  storages: Storages,
  table: string,
  wanted?: number,
): Promise<Snapshot | undefined> {
  const folder = joinPath(table, "_delta_log");
  const names = await listLog(storages, folder);
  const newest = newestVersion(names);
  if (newest < 0) return undefined;
  const version = wanted ?? newest;
  if (version > newest)
    throw new BinaryFileError(`${table} has no version ${version}. Its newest is ${newest}.`);

  const checkpoint = newestCheckpoint(names, version);
  const paths = checkpoint?.names.map((name) => joinPath(folder, name)) ?? [];
  // A commit that the listing missed, because it was being made, is still read; one that is gone fails by name.
  for (let commit = (checkpoint?.version ?? -1) + 1; commit <= version; commit++)
    paths.push(commitPath(table, commit));

  const state = await replay(storages, folder, paths);
  return { version, ...state };
}
