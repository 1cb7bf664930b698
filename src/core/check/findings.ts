// Used by the webview too, so nothing here may depend on Node.

export type Problem = "corrupt" | "wrong-extension" | "unreadable" | "duplicate";

export interface Finding {
  path: string;
  problem: Problem;
  detail: string;
  /** For a duplicate: the first copy's path, and the partition columns in which the two differ. */
  of?: string;
  across?: string[];
}
