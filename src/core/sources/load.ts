// A query's table on this machine.
import { BinaryFileError } from "../base/errors";
import { FORMATS, READ_FORMATS, type Format } from "../base/formats";
import type { Query } from "../base/query";
import { optionsOf } from "../scan/options";
import { judgeWalk, walkQuery, type Scan } from "../scan/scan";
import type { WalkSettings } from "../scan/walk";
import { createStorages } from "../storage/storages";
import { sameName } from "../table/types";
import type { ReadContext } from "./contents";
import type { NotedTable, SourceModule, SourceSettings } from "./sourceModule";

/** Each format's code is loaded only when it is asked for. */
const SOURCES: Record<Format, () => Promise<SourceModule>> = {
  binaryFile: () => import("./binaryTable"),
  image: () => import("./imageTable"),
  parquet: () => import("./parquetTable"),
  delta: () => import("./deltaTable"),
};

export interface LoadedQuery extends ReadContext, NotedTable {
  query: Query;
  /** Absent for Delta, whose log names its files. */
  scan?: Scan;
}

export type LoadSettings = SourceSettings & Pick<WalkSettings, "onProgress">;

export function parseFormat(name: string): Format {
  const format = FORMATS.find((known) => sameName(known, name.trim()));
  if (!format)
    throw new BinaryFileError(
      `There is no format "${name}". Use ${FORMATS.join(", ")}.`,
      "DATA_SOURCE_NOT_FOUND",
    );
  return format;
}

export function createContext(query: Query, signal?: AbortSignal): ReadContext {
  const options = optionsOf(query);
  const { anonymous, requesterPays, archives } = options;
  return { options, storages: createStorages({ anonymous, requesterPays, archives, signal }) };
}

export async function loadScan(
  query: Query,
  scan: Scan,
  context: ReadContext,
  settings: LoadSettings = {},
): Promise<LoadedQuery> {
  const { fromScan } = await SOURCES[query.format]();
  return { ...context, query, ...(await fromScan!(scan, context, settings)) };
}

export async function loadQuery(query: Query, settings: LoadSettings = {}): Promise<LoadedQuery> {
  const context = createContext(query, settings.signal);
  const { options, storages } = context;
  if (!READ_FORMATS[query.format].listed) {
    const { fromPath } = await SOURCES[query.format]();
    return { ...context, query, ...(await fromPath!(query, context, settings)) };
  }
  const walk = await walkQuery(query, options, { ...settings, storages });
  const scan = await judgeWalk(walk, options, storages);
  return loadScan(query, scan, context, settings);
}
