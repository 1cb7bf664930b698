import type { NumberList } from "../../../table/types";

/** Gives the same memory each time, since garbage of this size is collected late. */
export function reused<Numbers extends NumberList | Uint8Array>(
  Type: new (length: number) => Numbers,
): (length: number) => Numbers {
  let kept = new Type(0);
  return (length) => {
    if (kept.length < length) kept = new Type(length);
    return kept.subarray(0, length) as Numbers;
  };
}
