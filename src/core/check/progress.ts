// Passes a check's progress and findings on, and lets it be cancelled.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { CheckOptions, RowFinding } from "./result";

export interface Progress {
  signal?: AbortSignal;
  /** Also lets Cancel be heard, as small local files are read without ever waiting. */
  report(fraction: number, message: () => string): Promise<void>;
  found(finding: RowFinding): Promise<void>;
}

const MS_BETWEEN_TURNS = 20;

export function trackProgress(findings: RowFinding[], options: CheckOptions): Progress {
  let lastTurn = 0;
  return {
    signal: options.signal,
    async report(fraction, message) {
      if (Date.now() - lastTurn > MS_BETWEEN_TURNS || fraction === 1) {
        options.onProgress?.({ fraction, message: message() });
        await nextTurn();
        lastTurn = Date.now();
      }
      options.signal?.throwIfAborted();
    },
    async found(finding) {
      findings.push(finding);
      await options.onFinding?.(finding);
    },
  };
}
