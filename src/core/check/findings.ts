// Used by the webview too, so nothing here may depend on Node.

export type Problem =
  | "corrupt"
  | "wrong-extension"
  | "unreadable"
  | "empty"
  | "broken-link"
  | "not-downloaded"
  | "duplicate"
  | "near-duplicate";

export interface Finding {
  /** The file's, or of a table's cell the row's path or number. */
  path: string;
  problem: Problem;
  detail: string;
  /** For a duplicate of either sort: the first copy's path, and the partition columns in which the two differ. */
  of?: string;
  across?: string[];
  /** The two are in different splits. */
  leak?: boolean;
  /** The two have different labels. */
  conflict?: boolean;
}

/** How many files of each kind could not be judged: `{ "JPEG XL image": 3 }`. */
export type NotExamined = Record<string, number>;
