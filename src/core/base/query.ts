import type { ExportFormat, Format } from "./formats";

export const COMPARISONS = ["=", "!=", "<", "<=", ">", ">="] as const;
export type Comparison = (typeof COMPARISONS)[number];

/** Values are text, read in the column's type. */
export type Filter =
  | { kind: "compare"; column: string; op: Comparison; value: string }
  | { kind: "in"; column: string; values: (string | null)[] }
  /** File names that hold the text or, if it has wildcards, match it. Case is ignored. */
  | { kind: "search"; text: string }
  /** Files directly inside these folders, spelled as in `path`. */
  | { kind: "folder"; values: string[] }
  /** Lower-case extensions without the dot; "" for none. */
  | { kind: "extension"; values: string[] }
  /** The first rows of those that the earlier filters kept. */
  | { kind: "limit"; count: number };

export type ColumnFilter = Extract<Filter, { column: string }>;

/** What is taken from a loaded table. The filters apply in order, before `select`. */
export interface View {
  select?: string[];
  where?: Filter[];
}

/** What makes an ordinary folder a labelled dataset. docs/datasets.md has the rules. */
export interface DatasetChoices {
  /** Patterns for the folder levels, such as `{split}/{label}`. A file takes the first that matches. */
  layout?: string[];
  /** A pattern for the file's name without its extension. */
  nameLayout?: string;
  /** Paths of label files. */
  labels?: string[];
  labelsKey?: string;
  /** Extensions, without the dot. */
  sidecar?: string[];
  /** Globs for files that are not data: for the name or, with a slash, for the path below the input. */
  leaveOut?: string[];
  /** The config of a Hugging Face dataset: its shards alone, with `split` and the names of classes. */
  hub?: string;
}

/** One read, as JSON. The panel, the command line, the library and Spark all translate this. */
export interface Query extends View {
  paths: string[];
  format: Format;
  /** Spark's reader options, and its session settings under their `spark.sql.` names. */
  options: Record<string, string>;
  dataset?: DatasetChoices;
  /** The paths were picked, not typed, and are never globs. */
  literal?: boolean;
  /** A Spark Connect connection string. */
  remote?: string;
}

/** The part of a query that decides what the table is, before any filter. */
export type Reading = Pick<Query, "format" | "options" | "dataset">;

/** Without what is empty, and undefined if nothing is left. */
export function tidyChoices(choices: DatasetChoices = {}): DatasetChoices | undefined {
  const made = Object.entries(choices).filter(([, value]) => (value as string | undefined)?.length);
  return made.length ? Object.fromEntries(made) : undefined;
}

export const SAVE_MODES = ["error", "append", "overwrite", "ignore"] as const;
export type SaveMode = (typeof SAVE_MODES)[number];

export const COMPRESSIONS = ["none", "snappy", "gzip"] as const;
export type Compression = (typeof COMPRESSIONS)[number];

export const LANGUAGES = ["python", "scala", "java", "r"] as const;
export type Language = (typeof LANGUAGES)[number];

/** Where an export goes, and how. */
export interface ExportTarget {
  path: string;
  format: ExportFormat;
  mode: SaveMode;
  partitionBy?: string[];
  compression?: Compression;
  /** Leaves out the files that cannot be read, instead of failing. */
  skipUnreadable?: boolean;
  /** Checks the rows first, and leaves out the faulty ones and all but one of each copy. */
  withoutProblems?: boolean;
  /** With that: pictures that are nearly the same count as copies. */
  near?: boolean;
  /** Leaves out the files whose path, size and time the destination already holds. */
  onlyNew?: boolean;
  /** Delta: lets an overwrite change the table's columns or partitioning. */
  overwriteSchema?: boolean;
  /** Hugging Face: adds the name of each file's folder as a class label. */
  labelFromFolder?: boolean;
  /** Hugging Face: a column that becomes class labels, as `label` does by itself. */
  classColumn?: string;
  /** Writes paths from the input, not from the root of this machine. */
  relativePaths?: boolean;
}

/** Finds an option whatever the case of its name. The last spelling wins. */
export function optionValue(options: Query["options"], name: string): string | undefined {
  return Object.entries(options).findLast(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}

/** A copy with these options set, or removed where the value is null. */
export function withOptions(
  options: Query["options"],
  changes: Record<string, string | null>,
): Query["options"] {
  const changed = new Set(Object.keys(changes).map((name) => name.toLowerCase()));
  const kept = Object.entries(options).filter(([name]) => !changed.has(name.toLowerCase()));
  const added = Object.entries(changes).filter(
    (change): change is [string, string] => change[1] !== null,
  );
  return Object.fromEntries([...kept, ...added]);
}

const SECRET_NAME = /secret|password|token|credential|(access|account)[._]?key|\.key$|\.sas\b/i;

export function withoutSecretOptions(options: Query["options"]): Query["options"] {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !SECRET_NAME.test(name)));
}
