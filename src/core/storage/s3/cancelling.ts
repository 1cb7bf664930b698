// Ends one request when its storage's signal, or its job's, says so.
import { setMaxListeners } from "node:events";
import { jobSignal } from "../port/waiting";

export interface Cancelling {
  /** Aborted at the cancellation. */
  asked: AbortSignal;
  /** Aborted `graceMs` later. */
  enforced: AbortSignal;
  end(): void;
}

export function watchCancelling(ofStorage: AbortSignal | undefined, graceMs: number): Cancelling {
  const asked = new AbortController();
  const enforced = new AbortController();
  const signals = [ofStorage, jobSignal()].filter((signal) => !!signal);
  let timer: NodeJS.Timeout | undefined;

  function cancel(): void {
    asked.abort(signals.find(({ aborted }) => aborted)!.reason);
    if (graceMs) timer ??= setTimeout(() => enforced.abort(), graceMs);
    else enforced.abort();
  }

  for (const signal of signals) {
    // Every request under way listens to it.
    setMaxListeners(0, signal);
    signal.addEventListener("abort", cancel);
    if (signal.aborted) cancel();
  }
  return {
    asked: asked.signal,
    enforced: enforced.signal,
    end() {
      clearTimeout(timer);
      for (const signal of signals) signal.removeEventListener("abort", cancel);
    },
  };
}
