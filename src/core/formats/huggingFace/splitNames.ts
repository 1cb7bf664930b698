// What splits are called in a dataset.
import { nameOf } from "../../base/locations";
import { splitNamedIn } from "../../base/splits";
import { compareText } from "../../base/textOrder";

const USUAL = ["train", "validation", "test"];

/** `datasets` takes only letters, digits and underscores, and keeps `all` for itself. */
function allowedName(text: string): string {
  const name = text
    .normalize("NFC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "_");
  const trimmed = name.replace(/^_|_$/g, "").slice(0, 60) || "other";
  return trimmed === "all" ? "all_rows" : trimmed;
}

/** For a folder's name or a column's value: `val2017` is validation, and `extra` a split of its own. */
export function splitCalled(text: string): string {
  return splitNamedIn(text) ?? allowedName(text);
}

/** A dataset's own names stand, so `test_hard` is not merged into `test`. */
export function declaredSplit(name: string): string {
  return /^(val|valid)$/i.test(name) ? "validation" : allowedName(name);
}

/** `test` in `test-00000-of-00002.parquet`. */
export function shardPrefix(name: string): string | undefined {
  return /^(.+?)-\d+-of-\d+/.exec(name)?.[1];
}

export function compareSplits(a: string, b: string): number {
  const place = (name: string): number =>
    USUAL.includes(name) ? USUAL.indexOf(name) : USUAL.length;
  return place(a) - place(b) || compareText(a, b);
}

/** The split of each shard that its path gives, as `datasets` finds it. The paths are below the dataset's folder. */
export function splitsInPaths(paths: string[]): (string | undefined)[] {
  const prefixes = paths.map((path) => shardPrefix(nameOf(path)));
  // `data-00000-of-00002` names no split, but `extra-…` beside `train-…` does.
  const areSplits = prefixes.some((prefix) => prefix && splitNamedIn(prefix));
  return paths.map((path, i) => {
    if (prefixes[i] && (areSplits || /^data\/[^/]*$/.test(path))) return prefixes[i];
    return path.split("/").map(splitNamedIn).find(Boolean);
  });
}
