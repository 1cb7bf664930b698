// Holds the one session that all requests share, and opens another when the server has lost it.
import { addAbortListener } from "node:events";
import type { Channel } from "./channel";
import { isSessionGone } from "./failures";
import type { Following } from "./retries";
import { configure, openSession, releaseSession, type OwnSession } from "./sessions";

export interface SessionKeeper {
  current(following: Following): Promise<OwnSession>;
  /** Requests that find the same session gone share the next one. */
  forget(gone: OwnSession): void;
  /** `work` must be safe to repeat in a new session. */
  run<Result>(following: Following, work: (own: OwnSession) => Promise<Result>): Promise<Result>;
  release(): Promise<void>;
}

/** Stops waiting for work that others may still need. */
function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const listener = addAbortListener(signal, () => reject(signal.reason as Error));
    void work.then(resolve, reject).finally(() => listener[Symbol.dispose]());
  });
}

/** Opening is not one request's to cancel, so it has a `patience` of its own. */
export function keepSession(
  channel: Channel,
  joinedId: string | undefined,
  settings: Record<string, string>,
  patience: Following,
): SessionKeeper {
  const joined = joinedId ? { sessionId: joinedId } : undefined;
  let opening: Promise<OwnSession> | undefined;
  let opened: OwnSession | undefined;

  async function open(): Promise<OwnSession> {
    try {
      opened = await openSession(channel, joined, settings, patience);
      return opened;
    } finally {
      opening = undefined;
    }
  }

  async function current(following: Following): Promise<OwnSession> {
    const own = opened;
    if (!own) {
      opening ??= open();
      return unlessAborted(opening, following.signal);
    }
    if (own.sender.serverSessionId) return own;
    try {
      // Spark 3 replaces a lost session in silence, with one that lacks our settings.
      await configure(channel, own.sender, own.settings, following);
      return own;
    } catch (error) {
      if (!isSessionGone(error)) throw error;
      forget(own);
      return current(following);
    }
  }

  function forget(gone: OwnSession): void {
    if (opened === gone) opened = undefined;
  }

  return {
    current,
    forget,
    async run(following, work) {
      const own = await current(following);
      try {
        return await work(own);
      } catch (error) {
        if (!isSessionGone(error)) throw error;
        forget(own);
        return work(await current(following));
      }
    },
    async release() {
      await opening?.catch(() => {});
      if (opened) await releaseSession(channel, opened.sender);
    },
  };
}
