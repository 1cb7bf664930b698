// The sizes of an upload's parts. R2 wants all but the last to be equal, and an upload may have 10,000.

const LEAST_BYTES = 8 << 20;
const MOST_BYTES = 2 ** 31;
/** So a file may turn out three times as large as expected. */
const PLANNED_PARTS = 3000;
/** Past these, the parts grow: R2 would refuse the file either way, and other stores take it. */
const EQUAL_PARTS = 9000;
const PARTS_PER_DOUBLING = 100;

/** `index` counts from 0. */
export function partBytes(index: number, expectedBytes = 0): number {
  const equal = Math.max(LEAST_BYTES, Math.ceil(expectedBytes / PLANNED_PARTS));
  const doublings = Math.max(0, Math.ceil((index + 1 - EQUAL_PARTS) / PARTS_PER_DOUBLING));
  return Math.min(equal * 2 ** doublings, MOST_BYTES - 1);
}
