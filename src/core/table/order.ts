import type { Value } from "./types";

/** Only among texts that have these does JavaScript's own order differ from UTF-8's. */
export function hasHighCharacters(text: string): boolean {
  return /[\uD800-\uFFFF]/.test(text);
}

/** UTF-8 byte order, as Spark and Parquet use. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  if (hasHighCharacters(a) && hasHighCharacters(b))
    return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : 1;
}

/** Spark's order for scalars of one type: null first, NaN last and equal to itself. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a === "string") return compareText(a, b as string);
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(a !== a) - Number(b !== b);
}
