import { distance } from "fastest-levenshtein";

/** The candidates, nearest first, ignoring case. */
export function byLikeness(name: string, candidates: string[]): string[] {
  const wanted = name.toLowerCase();
  const gap = (candidate: string): number => {
    const lower = candidate.toLowerCase();
    return lower.includes(wanted) ? 0 : distance(wanted, lower);
  };
  return candidates.toSorted((a, b) => gap(a) - gap(b));
}
