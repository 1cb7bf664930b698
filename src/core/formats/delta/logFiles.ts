// The files in a table's _delta_log folder, told apart by their names.
import { codeOf, withPathInErrors } from "../../base/errors";
import { joinPath } from "../../base/locations";
import { entriesOf } from "../../storage/port/listings";
import type { ListedEntry, Storages } from "../../storage/port/storage";

export const LOG_FOLDER = "_delta_log";

const COMMIT = /^(\d{20})\.json$/;
const COMPACTION = /^(\d{20})\.(\d{20})\.compacted\.json$/;
const CHECKPOINT = /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.([\w-]{36}))?\.(?:parquet|json)$/;

export interface Checkpoint {
  version: number;
  paths: string[];
}

/** One file that stands for the commits from `first` to `last`. */
export interface Compaction {
  first: number;
  last: number;
  path: string;
}

export interface LogFiles {
  table: string;
  /** When each commit's file was written, by version. */
  commits: Map<number, number>;
  /** Those that have all their parts, the newest first. */
  checkpoints: Checkpoint[];
  compactions: Compaction[];
  /** -1 if there is no table. */
  newest: number;
}

export function logPath(table: string, name: string): string {
  return joinPath(table, `${LOG_FOLDER}/${name}`);
}

export function commitPath(table: string, version: number): string {
  return logPath(table, `${String(version).padStart(20, "0")}.json`);
}

async function listFolder(storages: Storages, folder: string): Promise<ListedEntry[]> {
  const storage = await storages(folder);
  return withPathInErrors("list", folder, () =>
    storage.list(folder).then(entriesOf, (error: unknown) => {
      if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return [];
      throw error;
    }),
  );
}

function checkpointsIn(table: string, entries: ListedEntry[]): Checkpoint[] {
  const sets = new Map<string, Checkpoint & { parts: number }>();
  for (const { name } of entries) {
    const [, digits, parts, id] = CHECKPOINT.exec(name) ?? [];
    if (!digits) continue;
    const key = parts ? [digits, parts, id].join() : name;
    if (!sets.has(key))
      sets.set(key, { version: Number(digits), parts: Number(parts ?? 1), paths: [] });
    sets.get(key)!.paths.push(logPath(table, name));
  }
  return [...sets.values()]
    .filter(({ parts, paths }) => paths.length === parts)
    .sort((a, b) => b.version - a.version);
}

/** `_last_checkpoint` is only a hint, and may be stale, so the listing alone decides. */
export async function listLog(storages: Storages, table: string): Promise<LogFiles> {
  const entries = await listFolder(storages, joinPath(table, LOG_FOLDER));
  const checkpoints = checkpointsIn(table, entries);
  const commits = new Map<number, number>();
  const compactions: Compaction[] = [];
  let newest = checkpoints[0]?.version ?? -1;
  for (const { name, size, time } of entries) {
    const [, version] = COMMIT.exec(name) ?? [];
    if (version) commits.set(Number(version), time);
    const [, first, last] = (size > 0 && COMPACTION.exec(name)) || [];
    if (last)
      compactions.push({ first: Number(first), last: Number(last), path: logPath(table, name) });
    newest = Math.max(newest, Number(version ?? last ?? -1));
  }
  return { table, commits, checkpoints, compactions, newest };
}

/**
 * The files that lead from version `after` to `version`. Commits are the record, so a compaction is
 * used only where one is gone. A commit that the listing missed, because it was being made, is still named.
 */
export function* pathsBetween(log: LogFiles, after: number, version: number): Generator<string> {
  for (let next = after + 1; next <= version; next++) {
    const covers = ({ first, last }: Compaction): boolean =>
      first <= next && next <= last && last <= version;
    const usable = log.commits.has(next) ? [] : log.compactions.filter(covers);
    const [longest] = usable.sort((a, b) => b.last - a.last);
    yield longest?.path ?? commitPath(log.table, next);
    next = longest?.last ?? next;
  }
}
