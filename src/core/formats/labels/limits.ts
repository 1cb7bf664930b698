// What a label file may hold, and the wording of a refusal.
import { BinaryFileError } from "../../base/errors";
import { formatBytes, formatCount } from "../../base/words";

export const MOST_BYTES = 1e9;
export const MOST_LINES = 20_000_000;
export const MOST_COLUMNS = 2000;
/** Lines times columns. */
export const MOST_CELLS = 200_000_000;
export const MOST_LINE_CHARACTERS = 4_000_000;
/** Of lists and objects inside each other. */
export const MOST_DEPTH = 32;

export function refusal(path: string, cause: string): BinaryFileError {
  return new BinaryFileError(`Cannot read labels from ${path}: ${cause}.`);
}

export function checkBytes(path: string, bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  const limit = formatBytes(MOST_BYTES);
  throw refusal(path, `it holds ${formatBytes(bytes)}, and the limit is ${limit}`);
}

function tooMany(path: string, limit: number, things: string): BinaryFileError {
  return refusal(path, `it has more than ${formatCount(limit)} ${things}, which is the limit`);
}

export function checkShape(path: string, lines: number, columns: number): void {
  if (columns > MOST_COLUMNS) throw tooMany(path, MOST_COLUMNS, "columns");
  if (lines > MOST_LINES) throw tooMany(path, MOST_LINES, "lines");
  if (lines * columns > MOST_CELLS) throw tooMany(path, MOST_CELLS, "cells");
}

export function checkLineLength(path: string, line: number, length: number): void {
  if (length <= MOST_LINE_CHARACTERS) return;
  const limit = formatCount(MOST_LINE_CHARACTERS);
  throw refusal(
    path,
    `line ${line} is over the limit of ${limit} characters, or leaves a quote open`,
  );
}
