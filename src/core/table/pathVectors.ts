// A table's rows by the name, folder and extension of their files.
import { BinaryFileError } from "../base/errors";
import { extensionOf, nameOf, sparkPath, unescapeUri } from "../base/locations";
import { findColumn, quoteColumnName } from "./columns";
import { entryName } from "./fileIndex";
import { codedVector, encode, type Column, type Table, type Vector } from "./table";
import type { Field, Value } from "./types";

export interface PathVectors {
  name(row: number): string;
  /** Spelled as in `path`, without a final slash. */
  folder(): Vector;
  extension(): Vector;
}

const made = new WeakMap<Table, PathVectors>();

/** The column that names each row's file: ours, Spark's for images, or that of a Hugging Face struct. */
export function findPathColumn(schema: Field[]): Column | undefined {
  const inStructs = schema.map(({ name }) => quoteColumnName([name, "path"]));
  const names = ["path", "image.origin", ...inStructs];
  return names
    .map((name) => findColumn({ schema }, name))
    .find((column) => column?.type.kind === "string");
}

/** `image.origin` is a URI; other path columns are plain. */
export function holdsUris(column: Column): boolean {
  return column.source.at(-1) === "origin";
}

/** A value of a path column, spelled as in `path`. */
export function plainPath(column: Column, value: Value): string {
  const text = (value ?? "") as string;
  return holdsUris(column) ? unescapeUri(text).replace(/^file:\/\/\//, "file:/") : text;
}

export function requirePathColumn(schema: Field[]): Column {
  const column = findPathColumn(schema);
  if (!column)
    throw new BinaryFileError(
      "This table has no path column to find names, folders or extensions in.",
    );
  return column;
}

function once<Result>(make: () => Result): () => Result {
  let result: Result | undefined;
  return () => {
    result ??= make();
    return result;
  };
}

async function makePathVectors(table: Table, signal?: AbortSignal): Promise<PathVectors> {
  const withExtension = (name: PathVectors["name"], folder: () => Vector): PathVectors => ({
    name,
    folder: once(folder),
    extension: once(() => encode(table.rowCount, (row) => extensionOf(name(row)))),
  });
  if (table.rowPerFile) {
    const { entries, rows } = table.files;
    return withExtension(
      (row) => entryName(entries, rows[row]),
      () =>
        codedVector(
          (row) => entries.folderOf[rows[row]],
          entries.folders.map(({ path }) => sparkPath(path).replace(/\/$/, "")),
        ),
    );
  }
  const column = requirePathColumn(table.schema);
  const paths = await table.vector(column, signal);
  const path = (row: number): string => plainPath(column, paths.at(row));
  const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));
  return withExtension(
    (row) => nameOf(path(row)),
    () => encode(table.rowCount, (row) => folderOf(path(row))),
  );
}

export async function pathVectors(table: Table, signal?: AbortSignal): Promise<PathVectors> {
  if (!made.has(table)) made.set(table, await makePathVectors(table, signal));
  return made.get(table)!;
}
