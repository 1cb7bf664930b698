// How a storage that waits for its network says so, and learns that its job was cancelled.
import { AsyncLocalStorage } from "node:async_hooks";

/** Given undefined when nothing waits any more. */
type Listener = (message: string | undefined) => void;

const REPEAT_MS = 30_000;

/** For a log, which a bad network must not flood. */
export function asNotes(note: (message: string) => void): Listener {
  let notedAt = -Infinity;
  return (message) => {
    if (!message || performance.now() - notedAt < REPEAT_MS) return;
    notedAt = performance.now();
    note(message);
  };
}

let listener = asNotes((message) => process.emitWarning(message, "BinaryFileWarning"));
let waits = 0;

/** The network is the whole process's, so a program names one listener in place of the library's warning. */
export function onWaiting(next: Listener): void {
  listener = next;
}

/** Gives the function that ends the wait. */
export function beginWait(message: string): () => void {
  if (!waits) listener(message);
  waits++;
  return () => {
    waits--;
    if (!waits) listener(undefined);
  };
}

const jobs = new AsyncLocalStorage<{ signal?: AbortSignal }>();

/** A table's storages outlive its jobs. This lets one job's signal end the requests made for that job alone. */
export async function asJob<Result>(
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  if (!signal) return work();
  const job: { signal?: AbortSignal } = { signal };
  try {
    return await jobs.run(job, work);
  } finally {
    // What the job read ahead is of no use once it is cancelled, but is otherwise the table's own.
    if (!signal.aborted) job.signal = undefined;
  }
}

/** The same, for work that is done step by step. */
export function asJobSteps<Item>(
  signal: AbortSignal | undefined,
  steps: AsyncIterable<Item>,
): AsyncIterable<Item> {
  if (!signal) return steps;
  const iterator = steps[Symbol.asyncIterator]();
  return {
    [Symbol.asyncIterator]: () => ({
      next: () => jobs.run({ signal }, () => iterator.next()),
      return: iterator.return?.bind(iterator),
    }),
  };
}

export function jobSignal(): AbortSignal | undefined {
  return jobs.getStore()?.signal;
}
