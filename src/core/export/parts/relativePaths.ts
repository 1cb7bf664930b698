// `--relative-paths`: paths from the input, not from the root of this machine.
import {
  commonAncestor,
  joinPath,
  originUri,
  parentOf,
  sparkPath,
  toLocation,
} from "../../base/locations";
import type { LoadedQuery } from "../../sources/load";
import { diskSpelling } from "../../storage/local/spelling";
import { Kind } from "../../storage/port/storage";
import { children, findColumn } from "../../table/columns";
import { findPathColumn, pathVectors } from "../../table/pathVectors";
import type { Column, Table } from "../../table/table";
import type { Value } from "../../table/types";

/** The mark travels with the column, to a thread too. */
export interface ExportColumn extends Column {
  /** What is cut from the start of the path, and the places of the path and the bytes if the column is a struct. */
  relative?: { prefixes: string[]; child?: number; bytes?: number };
}

const PATH_COLUMNS = ["path", "image.origin", "_metadata.file_path"];

export function isAbsolute(path: string): boolean {
  return /^([a-z][a-z\d+.-]*:)?\//i.test(path);
}

/** Several inputs count from the folder that holds them all, so that no two files get one path. */
export async function inputFolders({ query, scan, storages }: LoadedQuery): Promise<string[]> {
  const inputs =
    scan?.walk.inputs.patterns.map(({ base }) => base) ??
    query.paths.map((path) => diskSpelling(toLocation(path)));
  const common = commonAncestor(inputs);
  if (!common) return inputs.map((input) => parentOf(input) ?? input);
  const entry = await (await storages(common)).stat(common);
  return [entry?.kind === Kind.File ? parentOf(common)! : common];
}

/** A table's paths name files from elsewhere, so they count from the folder that holds them all. */
async function storedFolders(table: Table): Promise<string[]> {
  if (table.rowPerFile || !findPathColumn(table.schema)) return [];
  const folders = (await pathVectors(table)).folder().coded!.values as string[];
  return [commonAncestor(folders.filter(isAbsolute))].filter(Boolean);
}

/** In each spelling that a column of paths has. */
export async function pathPrefixes(loaded: LoadedQuery): Promise<string[]> {
  const stored = await storedFolders(loaded.table);
  const inputs = await inputFolders(loaded);
  const local = stored.flatMap((folder) => /^file:(\/.*)$/s.exec(folder)?.[1] ?? []);
  const uris = [...local, ...inputs].map(originUri);
  const spellings = [
    ...stored,
    ...uris,
    ...inputs.map(sparkPath),
    ...uris.map((uri) => uri.replace("file:///", "file:/")),
  ];
  return [...new Set(spellings.map((folder) => joinPath(folder, "")))];
}

export function withoutPrefix(path: string, prefixes: string[]): string {
  const prefix = prefixes.find((each) => path.startsWith(each));
  return prefix ? path.slice(prefix.length) : path;
}

export async function markPaths(loaded: LoadedQuery, columns: Column[]): Promise<ExportColumn[]> {
  const prefixes = await pathPrefixes(loaded);
  const paths = [
    findPathColumn(loaded.table.schema),
    ...PATH_COLUMNS.map((name) => findColumn(loaded.table, name)),
  ];
  const isPath = ({ source, type }: Column): boolean =>
    type.kind === "string" && paths.some((path) => path?.source.join("/") === source.join("/"));
  return columns.map((column) => {
    if (isPath(column)) return { ...column, relative: { prefixes } };
    const child = children(column).findIndex(isPath);
    const bytes = children(column).findIndex(({ name }) => name === "bytes");
    return child < 0 ? column : { ...column, relative: { prefixes, child, bytes } };
  });
}

/** The values as they are written. */
export function relativeValues({ relative }: ExportColumn, values: Value[]): Value[] {
  if (!relative) return values;
  const { prefixes, child, bytes = -1 } = relative;
  const cut = (path: Value): Value => path && withoutPrefix(path as string, prefixes);
  if (child === undefined) return values.map(cut);
  // A picture without bytes is held by its path, and would be lost with any other.
  return (values as (Value[] | null)[]).map((struct) =>
    !struct || struct[bytes] === null ? struct : struct.with(child, cut(struct[child])),
  );
}
