// What a check looks at, row by row: a folder's files, or the cells of a table's binary column.
import type { Inspection } from "./inspect";

export interface Inspected {
  row: number;
  inspection: Inspection;
}

/** Lets a second check examine only what changed. Its owner knows when a row is still the same. */
export interface Memory {
  recall(row: number): Inspection | undefined;
  keep(row: number, inspection: Inspection): void;
}

export interface InspectOptions {
  signal?: AbortSignal;
  memory?: Memory;
}

export interface Subjects {
  /** As a finding names the row. */
  pathOf(row: number): string;
  /** The folders from the input down to the row's file. */
  foldersOf(row: number): string[];
  /** Gives each row once, in any order. */
  inspect(rows: Uint32Array, options: InspectOptions): AsyncIterable<Inspected>;
}
