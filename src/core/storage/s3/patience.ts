// How long requests are tried again, and how a wait is shown and cancelled.
import { setTimeout as sleep } from "node:timers/promises";
import { beginWait } from "../port/waiting";
import { causeOfWait, mayPass } from "./failures";

export const PATIENCE_MS = 120_000;
/** For an endpoint that has never answered, and for tidying up. */
export const SHORT_PATIENCE_MS = 3000;
/** A shorter wait is not worth a word. */
const QUIET_MS = 1000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

export interface Clock {
  now(): number;
  sleep(ms: number, signal: AbortSignal): Promise<void>;
}

export const REAL_CLOCK: Clock = {
  now: () => performance.now(),
  sleep: (ms, signal) => sleep(ms, undefined, { signal }),
};

/** The failures of one request. */
export interface Patience {
  /** Pauses before the next attempt. False if there is to be none. */
  waitOut(error: unknown, limitMs: number, signal: AbortSignal): Promise<boolean>;
  end(): void;
}

export function createPatience(clock: Clock): Patience {
  const mostAttempts = Number(process.env.AWS_MAX_ATTEMPTS) || Infinity;
  let attempts = 0;
  let since: number | undefined;
  let endWait: (() => void) | undefined;
  return {
    async waitOut(error, limitMs, signal) {
      attempts++;
      since ??= clock.now();
      const waited = clock.now() - since;
      if (!mayPass(error) || attempts >= mostAttempts || waited >= limitMs) return false;
      if (waited >= QUIET_MS && limitMs === PATIENCE_MS)
        endWait ??= beginWait(
          `Waiting for S3: ${causeOfWait(error)}. Trying again for up to two minutes.`,
        );
      // Requests that failed together must not come back together.
      const pause = Math.min(FIRST_PAUSE_MS * 2 ** attempts, LONGEST_PAUSE_MS);
      await clock.sleep(pause * (0.5 + Math.random() / 2), signal).catch(() => {});
      return true;
    },
    end: () => endWait?.(),
  };
}
