// `--only-new`: which files a destination does not hold yet.
import { BinaryFileError } from "../../base/errors";
import type { Int } from "../../base/integers";
import { microsToMs } from "../../base/time/timestamps";
import type { LoadedQuery } from "../../sources/load";
import { findColumn } from "../../table/columns";
import { allRows, keepRows, type Column, type Table } from "../../table/table";
import { isAbsolute, pathPrefixes, withoutPrefix } from "../parts/relativePaths";

/** What tells two files of one relative path apart, such as their splits. */
export interface Scopes {
  ofRow(row: number): string;
  /** For a row of the destination. */
  ofExisting(table: Table, row: number): string;
}

const KEY_COLUMNS = ["path", "length", "modificationTime"];

export function keyColumns(schema: Table["schema"], owner: string): Column[] {
  const columns = KEY_COLUMNS.map((name) => findColumn({ schema }, name));
  if (
    columns.every((column) => column !== undefined) &&
    columns[2].type.kind.startsWith("timestamp")
  )
    return columns;
  throw new BinaryFileError(
    `Adding only new files needs the columns ${KEY_COLUMNS.join(", ")}, and ${owner} lacks some.`,
  );
}

async function forEachKey(
  table: Table,
  rows: Uint32Array,
  owner: string,
  signal: AbortSignal | undefined,
  use: (path: string, stamp: string, row: number) => void,
): Promise<void> {
  const columns = keyColumns(table.schema, owner);
  for await (const batch of table.batches(columns, rows, { signal, streaming: true })) {
    const [paths, lengths, times] = batch.columns as [(string | null)[], Int[], (Int | null)[]];
    paths.forEach((path, i) => {
      use(path ?? "", `${lengths[i]},${microsToMs(times[i] ?? 0)}`, batch.rows[i]);
    });
  }
}

function keyOf(path: string, stamp: string, scope: string): string {
  return `${stamp},${isAbsolute(path) ? path.replace(/^s3[an]:/, "s3:") : `${scope},${path}`}`;
}

/** The rows whose path, whole or relative, size and time are not in `existing`. No content is read from either side. */
export async function keepNewRows(
  loaded: LoadedQuery,
  rows: Uint32Array,
  existing: Table,
  destination: string,
  { scopes, signal }: { scopes?: Scopes; signal?: AbortSignal },
): Promise<Uint32Array> {
  const present = new Set<string>();
  let holdsRelative = false;
  await forEachKey(
    existing,
    allRows(existing.rowCount),
    destination,
    signal,
    (path, stamp, row) => {
      present.add(keyOf(path, stamp, scopes?.ofExisting(existing, row) ?? ""));
      holdsRelative ||= !isAbsolute(path);
    },
  );
  const prefixes = holdsRelative ? await pathPrefixes(loaded) : undefined;
  const isNew = new Uint8Array(loaded.table.rowCount);
  await forEachKey(loaded.table, rows, "the export", signal, (path, stamp, row) => {
    const spellings = prefixes ? [path, withoutPrefix(path, prefixes)] : [path];
    const scope = scopes?.ofRow(row) ?? "";
    isNew[row] = Number(!spellings.some((each) => present.has(keyOf(each, stamp, scope))));
  });
  return keepRows(rows, (row) => isNew[row] === 1);
}
