// Trying again after a failure that may pass.
import { setTimeout as sleep } from "node:timers/promises";
import type { Channel, Sender } from "./channel";
import { isPassing, type CallFailure } from "./failures";
import type { Method } from "./messages";

export interface Patience {
  patienceMs: number;
  signal?: AbortSignal;
  /** Told once for each failure that outlasts the quick attempts. */
  onWait?(note: string): void;
}

/** For work that ends, at the latest, when the client is closed. */
export type Following = Patience & { signal: AbortSignal };

/** Waits before the next attempt, or throws the error if there is to be none. */
export type Backoff = (error: unknown) => Promise<void>;

const GROWTH = 4;
const QUICK_ATTEMPTS = 2;
/** The share of a wait that is left to chance, so that clients do not all return at once. */
const JITTER = 0.2;

/** Until Spark has answered, the address may simply be wrong. */
function limitFor(channel: Channel, failure: CallFailure, patienceMs: number): number {
  if (channel.answered || failure.retryDelayMs !== undefined) return patienceMs;
  return failure.connected ? Math.min(patienceMs, channel.timings.startPatienceMs) : 0;
}

/** For one run of failures. */
export function startBackoff(channel: Channel, { patienceMs, signal, onWait }: Patience): Backoff {
  const { firstWaitMs, longestWaitMs } = channel.timings;
  let firstFailedAt: number | undefined;
  let attempts = 0;
  return async (error) => {
    if (!isPassing(error)) throw error;
    firstFailedAt ??= performance.now();
    const leftMs = limitFor(channel, error, patienceMs) - (performance.now() - firstFailedAt);
    if (leftMs <= 0) throw error;
    if (attempts === QUICK_ATTEMPTS) onWait?.(`Waiting for the cluster. ${error.reason}`);
    const grownMs = Math.min(firstWaitMs * GROWTH ** attempts++, longestWaitMs);
    const waitMs = Math.max(grownMs * (1 + JITTER * Math.random()), error.retryDelayMs ?? 0);
    await sleep(Math.min(waitMs, leftMs), undefined, { signal }).catch(() =>
      signal?.throwIfAborted(),
    );
  };
}

/** For a request that does no harm when it is repeated. */
export async function askPatiently<Response>(
  channel: Channel,
  method: Method,
  sender: Sender,
  request: object,
  patience: Patience & { timeoutMs?: number },
): Promise<Response> {
  const backoff = startBackoff(channel, patience);
  for (;;) {
    try {
      return (await channel.ask(method, sender, request, patience)) as Response;
    } catch (error) {
      await backoff(error);
    }
  }
}

/** A request to tidy up, which is given little time. Gives nothing if it failed. */
export function askOnLeaving<Response>(
  channel: Channel,
  method: Method,
  sender: Sender,
  request: object,
): Promise<Response | undefined> {
  const { leavingMs } = channel.timings;
  const patience = { patienceMs: leavingMs / 2, timeoutMs: leavingMs };
  return askPatiently<Response>(channel, method, sender, request, patience).catch(() => undefined);
}
