import { BinaryFileError } from "../base/errors";
import { FORMATS, type Format } from "../base/formats";
import type { Query } from "../base/query";
import { resolveOptions } from "../scan/options";
import { judgeWalk, walkQuery, type Scan } from "../scan/scan";
import type { WalkSettings } from "../scan/walk";
import { createStorages } from "../storage/storages";
import type { ReadOptions, Table } from "../table/table";
import { sameName } from "../table/types";
import { binaryTable } from "./binaryTable";
import type { ReadContext } from "./contents";

/** A query's table, read on this machine. */
export interface LoadedQuery extends ReadContext {
  query: Query;
  table: Table;
  /** Absent for Delta, whose log names its files. */
  scan?: Scan;
}

export interface LoadSettings extends ReadOptions, Pick<WalkSettings, "onProgress"> {
  /** Skips the work that changes only which rows there are. */
  schemaOnly?: boolean;
}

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
  const options = resolveOptions(query.options);
  options.dropInvalid &&= query.format === "image";
  return { options, storages: createStorages({ anonymous: options.anonymous, signal }) };
}

/** The table of a scan. Each format's code is loaded only when it is asked for. */
export async function loadScan(
  query: Query,
  scan: Scan,
  context: ReadContext,
  settings: LoadSettings = {},
): Promise<LoadedQuery> {
  let table: Table;
  if (query.format === "binaryFile") table = binaryTable(scan.index, context);
  else if (query.format === "image") {
    const { dropInvalid, imageTable } = await import("./imageTable");
    if (context.options.dropInvalid && !settings.schemaOnly)
      scan = await dropInvalid(scan, context, settings);
    table = imageTable(scan.index, context);
  } else
    table = await (await import("./parquetTable")).scannedParquetTable(scan, context, settings);
  return { ...context, query, table, scan };
}

export async function loadQuery(query: Query, settings: LoadSettings = {}): Promise<LoadedQuery> {
  const context = createContext(query, settings.signal);
  if (query.format === "delta") {
    return {
      ...context,
      query,
      table: await (await import("./deltaTable")).deltaTable(query, context, settings),
    };
  }
  const walk = await walkQuery(query, context.options, { ...settings, storages: context.storages });
  return loadScan(
    query,
    await judgeWalk(walk, context.options, context.storages),
    context,
    settings,
  );
}
