// `--only-new`: which files a destination does not hold yet.
import { looseForm } from "../../base/accents";
import { BinaryFileError } from "../../base/errors";
import type { Int } from "../../base/integers";
import { nameOf } from "../../base/locations";
import { microsToMs } from "../../base/time/timestamps";
import type { LoadedQuery } from "../../sources/load";
import { findColumn } from "../../table/columns";
import { allRows, keepRows, type Column, type Table } from "../../table/table";
import { inputFolders, isAbsolute, pathPrefixes, withoutPrefix } from "../parts/relativePaths";
import { createRespell } from "./otherSpellings";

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
  if (isAbsolute(path)) return `${stamp}\0\0${path.replace(/^s3[an]:/, "s3:")}`;
  return `${stamp}\0${scope}\0${path}`;
}

/** The rows that the destination seems not to hold, although it has their size and time. */
interface Missing {
  rowsByKey: Map<string, number[]>;
  /** What every spelling of their files has in common. */
  looks: Set<string>;
}

const lookOf = (path: string, stamp: string): string => `${stamp},${looseForm(nameOf(path))}`;

/** The missing rows that are there after all, in a spelling that leads to the same file. */
function* spelledOtherwise(
  present: Set<string>,
  { rowsByKey, looks }: Missing,
  base: string | undefined,
): Generator<number> {
  if (!looks.size) return;
  const respell = createRespell(base);
  for (const key of present) {
    const [stamp, scope, path] = key.split("\0");
    if (!looks.has(lookOf(path, stamp))) continue;
    const found = respell(path, (each) => rowsByKey.has(keyOf(each, stamp, scope)));
    if (found !== undefined) yield* rowsByKey.get(keyOf(found, stamp, scope))!;
  }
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
  const stamps = new Set<string>();
  let holdsRelative = false;
  await forEachKey(
    existing,
    allRows(existing.rowCount),
    destination,
    signal,
    (path, stamp, row) => {
      present.add(keyOf(path, stamp, scopes?.ofExisting(existing, row) ?? ""));
      stamps.add(stamp);
      holdsRelative ||= !isAbsolute(path);
    },
  );
  const prefixes = holdsRelative ? await pathPrefixes(loaded) : undefined;
  const [base] = holdsRelative ? await inputFolders(loaded) : [];
  const isNew = new Uint8Array(loaded.table.rowCount);
  const missing: Missing = { rowsByKey: new Map(), looks: new Set() };
  await forEachKey(loaded.table, rows, "the export", signal, (path, stamp, row) => {
    const spellings = prefixes ? [path, withoutPrefix(path, prefixes)] : [path];
    const scope = scopes?.ofRow(row) ?? "";
    const keys = spellings.map((each) => keyOf(each, stamp, scope));
    if (keys.some((key) => present.has(key))) return;
    isNew[row] = 1;
    if (!stamps.has(stamp)) return;
    missing.looks.add(lookOf(path, stamp));
    for (const key of keys) {
      if (!missing.rowsByKey.has(key)) missing.rowsByKey.set(key, []);
      missing.rowsByKey.get(key)!.push(row);
    }
  });
  for (const row of spelledOtherwise(present, missing, base)) isNew[row] = 0;
  return keepRows(rows, (row) => isNew[row] === 1);
}
