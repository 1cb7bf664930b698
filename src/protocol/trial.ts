// What some dataset choices would give, for the editor to show before they are applied.

/** The editor's parts, each of which can have an error of its own. */
export type ChoicePart = "layout" | "nameLayout" | "labels" | "sidecar" | "leaveOut";

export interface Values {
  /** The first few that differ. */
  first: string[];
  /** How many differ. */
  count: number;
}

/** A real file: the folders that lead to it from the input, and its name. */
export interface Example {
  levels: string[];
  name: string;
}

export interface LabelsTrial {
  /** The columns that were found to name the files. */
  keys: string[];
  /** The first file that has a line, and its first few values, each with its column. */
  example?: { name: string; values: [column: string, text: string][] };
  labelledFiles: number;
  strayLines: number;
}

export interface Trial {
  errors: Partial<Record<ChoicePart, string>>;
  /** How many files would give a row. */
  files: number;
  /** The most typical comes first. */
  examples: Example[];
  /** By folder level: its column's values or, if it has none, the folders' names. */
  levels: Values[];
  /** The name pattern's columns, from a sample of the files. */
  nameColumns: (Values & { name: string })[];
  /** Files in the folder that may hold labels. */
  candidates: string[];
  /** The chosen label files' columns, any of which may be the key. */
  keyChoices: string[];
  labels?: LabelsTrial;
  sidecars: { extension: string; files: number }[];
  leftOut: number;
}
