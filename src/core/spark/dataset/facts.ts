// What a plan must know about a dataset. It comes from a load on this machine, from a cluster, or is assumed.
import { BinaryFileError } from "../../base/errors";
import type { ParsedChoices } from "../../dataset/choices";
import type { Expression, Frame } from "../trees";

/** Paths are spelled as in Spark's `path` column. */
export interface DatasetFacts {
  choices: ParsedChoices;
  /** A pattern for all that precedes the path below an input. */
  rootPattern: string;
  recursive: boolean;
  /** Whether archives are read as folders. */
  archives: boolean;
  /** Those that would otherwise give rows. */
  labelFiles: string[];
  labels: LabelTable[];
  sidecars: SidecarFacts[];
}

/** The file of each row. */
export interface RowPaths {
  path: Expression;
  /** The path below its input. */
  below: Expression;
}

/** Label files that are joined as one table. */
export interface LabelTable {
  columns: string[];
  /** Has at most one row for each key, which is in the column `key`. */
  frame(key: string, options: Record<string, string>): Frame;
  keyOfFile(paths: RowPaths): Expression;
}

/** What a text may be besides plain UTF-8. An unchecked one may be no text at all. */
export type TextForm = "marked" | "UTF-16LE" | "UTF-16BE" | "windows-1252" | "unchecked";

export interface SidecarFacts {
  extension: string;
  column: string;
  /** What to load to find them, escaped for Hadoop's globbing. */
  paths: string[];
  /** The extension is not always in lower case. */
  anyCase: boolean;
  /** Where to look, in order. A file outside `images` is its own mirror. */
  places: ("beside" | "mirrored")[];
  forms: TextForm[];
  /** The empty sidecars, which Spark does not list; "rest" if every row that finds none has one. */
  empty: string[] | "rest";
  /** The files with this extension that belong to no file, and so give rows. Undefined has Spark find them. */
  orphans?: string[];
  /** The empty files that may have a sidecar. Needed only for finding orphans. */
  emptyOwners: string[];
}

/** `cause` follows "because". */
export function unlikeHere(path: string, cause: string, remedy?: string): BinaryFileError {
  const ways = remedy ? `${remedy}, or export` : "Export";
  return new BinaryFileError(
    `Spark would not read ${path} as it is read here, because ${cause}. ${ways} the table to Parquet on this machine and give Spark that.`,
  );
}
