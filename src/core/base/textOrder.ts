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
