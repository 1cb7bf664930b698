// A read that has begun cannot be stopped, but nobody has to wait for it.

type Reject = (reason: unknown) => void;

/** One listener serves all who wait on a signal, since Node warns of more than ten. */
const waiters = new WeakMap<AbortSignal, Set<Reject>>();

function waitersOf(signal: AbortSignal): Set<Reject> {
  const known = waiters.get(signal);
  if (known) return known;
  const rejects = new Set<Reject>();
  waiters.set(signal, rejects);
  signal.addEventListener("abort", () => rejects.forEach((reject) => reject(signal.reason)));
  return rejects;
}

/** Rejects as soon as the signal aborts. The work goes on unheard, so it must clean up after itself. */
export function untilAborted<Result>(work: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  if (!signal) return work;
  const rejects = waitersOf(signal);
  return new Promise((resolve, reject) => {
    rejects.add(reject);
    if (signal.aborted) reject(signal.reason);
    void work.then(resolve, reject).finally(() => rejects.delete(reject));
  });
}
