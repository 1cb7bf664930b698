// A queue for thumbnails: the rows just scrolled to matter more than those scrolled past.

export type Gate = <Result>(work: () => Promise<Result>, signal: AbortSignal) => Promise<Result>;

/** Runs `width` tasks at once. Of those that wait, the newest goes next, and the cancelled never start. */
export function newestFirst(width: number): Gate {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (work, signal) => {
    if (running < width) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      signal.throwIfAborted();
      return await work();
    } finally {
      // A task that ends hands its place straight to the next.
      const next = waiting.pop();
      if (next) next();
      else running--;
    }
  };
}
