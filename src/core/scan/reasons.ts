// Used by the webview too, so nothing here may depend on Node.

/** Why a file gave no row. */
export const REASONS = [
  "hidden",
  "empty",
  "subfolder",
  "outside-partitions",
  "filter",
  "time",
  "broken-link",
  "link-loop",
  "not-a-file",
  "unreadable",
  "not-data",
  "label-file",
  "sidecar",
] as const;
export type Reason = (typeof REASONS)[number];

/** What became of a listed entry, in one byte. A skipped one has the place of its reason in `REASONS`. */
export const Verdict = {
  Hidden: 0,
  Empty: 1,
  Subfolder: 2,
  OutsidePartitions: 3,
  Filter: 4,
  Time: 5,
  BrokenLink: 6,
  LinkLoop: 7,
  NotAFile: 8,
  Unreadable: 9,
  NotData: 10,
  LabelFile: 11,
  Sidecar: 12,
  Row: 13,
  /** A folder that was entered. */
  Entered: 14,
  /** Accounted for under another input. */
  Repeat: 15,
} as const;

/** A file that gave no row. A hidden or unreadable folder is one of these; it is not entered. */
export interface SkippedFile {
  path: string;
  reason: Reason;
  /** For an unreadable one, why. */
  cause?: string;
}

/** Options that bring skipped files back. A null value removes its option. */
export interface Fix {
  label: string;
  options: Record<string, string | null>;
}

export interface SkippedGroup {
  reason: Reason;
  count: number;
  explanation: string;
  fix?: Fix;
  examples: SkippedFile[];
}
