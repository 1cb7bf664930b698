import { formatBytes, formatCount, plural } from "../base/words";
import type { DatasetFacts } from "./common/destination";

export interface ExportProgress {
  /** From 0 to 1. */
  fraction: number;
  /** In words: "1,200 of 5,000 rows". */
  message: string;
}

export interface ExportOptions {
  signal?: AbortSignal;
  onProgress?(progress: ExportProgress): void;
  onNote?(note: string): void;
}

export interface ExportSummary extends DatasetFacts {
  path: string;
  /** What was written. A cluster does not say. */
  written?: { rows: number; bytes: number; files: number };
  seconds: number;
  /** The files that could not be read, and were left out on request. */
  skipped: { path: string; cause: string }[];
  /** With `withoutProblems`: the rows that were left out, and why. */
  leftOut?: { path: string; problem: string; detail: string }[];
  /** Rows left out because the destination already held their files. */
  alreadyThere: number;
  /** The destination existed and the mode was `ignore`. */
  ignored: boolean;
}

const MOST_CLASSES_NAMED = 10;

function describeClasses(classes: string[]): string {
  const rest = classes.length - MOST_CLASSES_NAMED;
  const named = classes.slice(0, MOST_CLASSES_NAMED).join(", ");
  const count = `${formatCount(classes.length)} ${classes.length === 1 ? "class" : "classes"}`;
  return `${count}: ${named}${rest > 0 ? ` and ${formatCount(rest)} more` : ""}.`;
}

export function formatSummary({
  path,
  written,
  seconds,
  skipped,
  leftOut,
  alreadyThere,
  ignored,
  splits = [],
  classes = [],
}: ExportSummary): string {
  if (ignored) return `${path} already exists, so nothing was written.`;
  const what = written
    ? `${plural(written.rows, "row")} (${formatBytes(written.bytes)})`
    : "the table";
  const sentences = [`Wrote ${what} to ${path} in ${seconds.toFixed(1)} s.`];
  if (alreadyThere)
    sentences.push(
      `${formatCount(alreadyThere)} ${alreadyThere === 1 ? "was" : "were"} already there.`,
    );
  if (skipped.length) sentences.push(`Skipped ${plural(skipped.length, "unreadable file")}.`);
  if (leftOut) sentences.push(`Left out ${plural(leftOut.length, "row")} with problems.`);
  const sizes = splits.map(({ name, rows }) => `${name} (${formatCount(rows)})`);
  if (sizes.length) sentences.push(`${plural(sizes.length, "split")}: ${sizes.join(", ")}.`);
  if (classes.length) sentences.push(describeClasses(classes));
  return sentences.join(" ");
}
