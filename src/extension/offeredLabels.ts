// The page may name only the label files that the host has told it of.
import type { Reading } from "../protocol/state";

export interface OfferedLabels {
  offer(paths: string[] | undefined): void;
  /** Throws if the reading names any other. */
  check(reading: Reading): void;
}

export function createOfferedLabels(): OfferedLabels {
  const offered = new Set<string>();
  return {
    offer(paths = []) {
      for (const path of paths) offered.add(path);
    },
    check({ dataset }) {
      const unknown = dataset?.labels?.find((path) => !offered.has(path));
      if (unknown !== undefined)
        throw new Error(`${unknown} was not offered as a label file. Choose it with Browse.`);
    },
  };
}
