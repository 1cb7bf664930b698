import { compareValues } from "./order";
import { allRows, type Vector } from "./table";
import type { Value } from "./types";

/** A stable radix sort on the bits of doubles: a million rows in a few passes, with no comparator. */
function sortByKeys(keys: Float64Array): Uint32Array {
  const digits = new Uint16Array(keys.buffer);
  for (let at = 0; at < digits.length; at += 4) {
    // Makes the unsigned order of the bits agree with the order of the numbers.
    if (digits[at + 3] & 0x8000) for (let i = 0; i < 4; i++) digits[at + i] ^= 0xffff;
    else digits[at + 3] ^= 0x8000;
  }
  let order = allRows(keys.length);
  let spare: Uint32Array = new Uint32Array(keys.length);
  for (let pass = 0; pass < 4; pass++) {
    const starts = new Uint32Array(0x10001);
    for (let row = 0; row < keys.length; row++) starts[digits[row * 4 + pass] + 1]++;
    if (starts.includes(keys.length)) continue;
    for (let digit = 1; digit < starts.length; digit++) starts[digit] += starts[digit - 1];
    for (let i = 0; i < order.length; i++) {
      const digit = digits[order[i] * 4 + pass];
      spare[starts[digit]] = order[i];
      starts[digit]++;
    }
    [order, spare] = [spare, order];
  }
  return order;
}

/** Each value's place among the distinct values. */
function ranksOf(values: Value[]): Uint32Array {
  const order = Array.from(values.keys()).sort((a, b) => compareValues(values[a], values[b]));
  const ranks = new Uint32Array(values.length);
  for (let i = 1; i < order.length; i++) {
    const differs = compareValues(values[order[i]], values[order[i - 1]]) !== 0;
    ranks[order[i]] = ranks[order[i - 1]] + Number(differs);
  }
  return ranks;
}

function sortKeys({ at, coded }: Vector, rowCount: number): Float64Array {
  const keys = new Float64Array(rowCount);
  if (coded) {
    const ranks = ranksOf(coded.values);
    for (let row = 0; row < rowCount; row++) keys[row] = ranks[coded.codeAt(row)];
    return keys;
  }
  for (let row = 0; row < rowCount; row++) {
    const value = at(row);
    if (!Number.isFinite(value))
      return Float64Array.from(ranksOf(Array.from(keys, (_, i) => at(i))));
    keys[row] = value as number;
  }
  return keys;
}

/** Every row, in the column's order. Equal rows keep the table's order. */
export function sortRows(vector: Vector, rowCount: number, descending: boolean): Uint32Array {
  if (vector.ascending) return descending ? allRows(rowCount).reverse() : allRows(rowCount);
  const keys = sortKeys(vector, rowCount);
  // Both forms turn -0 into 0, whose bits would sort apart.
  for (let row = 0; row < rowCount; row++) keys[row] = descending ? 0 - keys[row] : keys[row] + 0;
  return sortByKeys(keys);
}
