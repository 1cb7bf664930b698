import type { Facet } from "../../../src/protocol/data";

/** Gives a count its length in CSS, as a share of the largest bar. */
export function barLengths(bars: Facet["bars"]): (count: number) => string {
  const largest = Math.max(1, ...bars.map(({ count }) => count));
  return (count) => (count ? `max(2px, ${(count / largest) * 100}%)` : "0");
}
