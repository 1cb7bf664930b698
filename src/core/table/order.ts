import { compareText } from "../base/textOrder";
import type { Value } from "./types";

/** Spark's order for scalars of one type: null first, NaN last and equal to itself. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a === "string") return compareText(a, b as string);
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}
