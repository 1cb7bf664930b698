// A column's count of nulls and its bounds, and what the footer says of them.
import type { Statistics } from "hyparquet";
import type { Int } from "../../base/integers";
import { hasHighCharacters } from "../../base/textOrder";
import { compareValues } from "../../table/order";
import { isNumberList, type List, type Value } from "../../table/types";
import type { LeafSummary } from "./leafSummary";
import type { Page } from "./pages";
import type { Leaf } from "./schema";

export const LONGEST_BOUND = 1024;

/** The least and the greatest. */
function boundsOf(values: List): Value[] {
  if (isNumberList(values)) return boundsOfNumbers(values);
  if (values.length < 2) return values;
  if (typeof values[0] === "number" && values.every(Number.isFinite))
    return boundsOfNumbers(values as number[]);
  if (typeof values[0] === "string") {
    const bounds = boundsInJavaScriptOrder(values as string[]);
    // A text without such characters compares with every other as its UTF-8 does.
    if (!bounds.some(hasHighCharacters)) return bounds;
  }
  const sorted = values.toSorted(compareValues);
  return [sorted[0], sorted[sorted.length - 1]];
}

function boundsInJavaScriptOrder(texts: string[]): string[] {
  let least = texts[0];
  let greatest = texts[0];
  for (const text of texts) {
    if (text >= greatest) greatest = text;
    else if (text < least) least = text;
  }
  return [least, greatest];
}

export function summarize({ type, path }: Leaf, pages: Page[]): LeafSummary {
  const nulls = pages.reduce((sum, { values, levelCount }) => sum + levelCount - values.length, 0);
  if (type.kind === "binary") return { path, nulls, bounds: [] };
  return { path, nulls, bounds: boundsOf(pages.flatMap(({ values }) => boundsOf(values))) };
}

export function joinSummaries(a: LeafSummary, b: LeafSummary): LeafSummary {
  return { path: a.path, nulls: a.nulls + b.nulls, bounds: boundsOf([...a.bounds, ...b.bounds]) };
}

export function statisticsOf(
  { type }: Leaf,
  { nulls, bounds }: LeafSummary,
): Statistics | undefined {
  if (type.kind === "binary") return undefined;
  let [min = null, max = min] = bounds;
  const counts = { null_count: BigInt(nulls) };
  const tooLong = (bound: Value): boolean =>
    typeof bound === "string" && Buffer.byteLength(bound) > LONGEST_BOUND;
  // NaN sorts last, and readers disagree on bounds that hold one.
  if (max === null || Number.isNaN(max) || tooLong(min) || tooLong(max)) return counts;
  if (type.kind === "decimal") {
    min = BigInt(min as Int);
    max = BigInt(max as Int);
  }
  // A bound of zero must take in both -0 and +0, which `===` does not tell apart.
  if (min === 0 && (type.kind === "double" || type.kind === "float")) min = -0;
  if (max === 0) max = 0;
  return { ...counts, min_value: min as string, max_value: max as string };
}

/** A NaN makes the greatest NaN, as if it sorted last. */
function boundsOfNumbers(numbers: ArrayLike<number>): Value[] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < numbers.length; i++) {
    if (numbers[i] < least) least = numbers[i];
    greatest = Math.max(greatest, numbers[i]);
  }
  return [least, greatest];
}
