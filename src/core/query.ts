export const FORMATS = ["binaryFile", "image", "parquet", "delta"] as const;
export type Format = (typeof FORMATS)[number];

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
  | { kind: "extension"; values: string[] };

/** One read, as JSON. The panel, the command line, the library and Spark all translate this. */
export interface Query {
  paths: string[];
  format: Format;
  /** Spark's reader options, and its session settings under their `spark.sql.` names. */
  options: Record<string, string>;
  /** The paths were picked, not typed, and are never globs. */
  literal?: boolean;
  select?: string[];
  /** All must pass. They apply before `limit` and `select`. */
  where?: Filter[];
  limit?: number;
  /** A Spark Connect connection string. */
  remote?: string;
}
