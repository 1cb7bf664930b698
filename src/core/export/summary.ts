import { formatBytes, formatCount, plural } from "../base/words";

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

export interface ExportSummary {
  path: string;
  /** What was written. A cluster does not say. */
  written?: { rows: number; bytes: number; files: number };
  seconds: number;
  /** The files that could not be read, and were left out on request. */
  skipped: { path: string; cause: string }[];
  /** Rows left out because the destination already held their files. */
  alreadyThere: number;
  /** The destination existed and the mode was `ignore`. */
  ignored: boolean;
}

export function formatSummary({
  path,
  written,
  seconds,
  skipped,
  alreadyThere,
  ignored,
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
  return sentences.join(" ");
}
