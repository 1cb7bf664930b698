// A queue of jobs, shared among a few threads or processes.
import { BinaryFileError, packError, unpackError, type PackedError } from "../errors";

type Reply = { progress: unknown } | { result: unknown } | { error: PackedError };

/** A thread or a process that does one job at a time. */
export interface Runner {
  send(job: unknown): void;
  /** Whether it keeps this process alive. */
  hold(held: boolean): void;
  stop(): Promise<unknown>;
}

export interface PoolSettings {
  size: number;
  start(onReply: (reply: unknown) => void, onExit: (cause: string) => void): Runner;
  idleMs: number;
  /** A job that takes longer loses its runner. */
  timeoutMs?: number;
}

export interface RunOptions {
  /** Drops the job if it is still waiting. */
  signal?: AbortSignal;
  /** Lets `signal` also stop a job that has begun. */
  interruptible?: boolean;
  /** Counts the time limit from the job's last progress. */
  patient?: boolean;
  /** Goes ahead of the jobs that are waiting. */
  urgent?: boolean;
  /** `respond` sends the runner a message, unless the job has ended. */
  onProgress?(progress: unknown, respond: (message: unknown) => void): void;
}

export interface Pool {
  readonly size: number;
  run<Result>(job: unknown, options?: RunOptions): Promise<Result>;
  /** Starts the runners ahead of their jobs. They keep no process alive. */
  warm(): void;
  /** Gives back the memory of the runners that have no job. */
  stopIdle(): Promise<void>;
  close(): Promise<void>;
}

/** The runner died or hung, as opposed to the job reporting a failure. */
export class RunnerLost extends BinaryFileError {}

interface Task extends RunOptions {
  job: unknown;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

interface Slot {
  runner: Runner;
  task?: Task;
  deadline?: NodeJS.Timeout;
  /** Undoes the timer and listener of the current state. */
  disarm?(): void;
}

/** Calls `giveUp` if the slot's task runs out of time, or is interrupted. */
function watch(
  slot: Slot,
  task: Task,
  timeoutMs: number | undefined,
  giveUp: (cause: unknown) => void,
): void {
  const expire = (): void => giveUp(new RunnerLost(`it took longer than ${timeoutMs! / 1000} s`));
  slot.deadline = timeoutMs ? setTimeout(expire, timeoutMs) : undefined;
  const interrupt = (): void => giveUp(task.signal!.reason);
  if (task.interruptible) task.signal?.addEventListener("abort", interrupt);
  slot.disarm = () => {
    clearTimeout(slot.deadline);
    task.signal?.removeEventListener("abort", interrupt);
  };
}

/** Runners start when needed, are replaced when lost, and stop when idle. */
export function createPool({ size, start, idleMs, timeoutMs }: PoolSettings): Pool {
  const slots = new Set<Slot>();
  const waiting: Task[] = [];

  async function retire(slot: Slot, cause?: unknown): Promise<void> {
    if (!slots.has(slot)) return;
    slots.delete(slot);
    slot.disarm?.();
    slot.runner.hold(true);
    await slot.runner.stop();
    slot.task?.reject(cause);
    dispatch();
  }

  /** Nothing waits for this: the slot's task hears of it once the runner has stopped. */
  function startRetiring(slot: Slot, cause?: unknown): void {
    void retire(slot, cause);
  }

  function makeIdle(slot: Slot): void {
    slot.disarm?.();
    slot.task = undefined;
    slot.runner.hold(false);
    const timer = setTimeout(() => startRetiring(slot), idleMs).unref();
    slot.disarm = () => clearTimeout(timer);
  }

  function addSlot(): Slot {
    const onReply = (message: unknown): void => {
      const reply = message as Reply;
      const task = slots.has(slot) ? slot.task : undefined;
      if (!task) return;
      const respond = (response: unknown): void => {
        if (slots.has(slot) && slot.task === task) slot.runner.send(response);
      };
      if (task.patient) slot.deadline?.refresh();
      if ("progress" in reply) return task.onProgress?.(reply.progress, respond);
      makeIdle(slot);
      dispatch();
      if ("error" in reply) task.reject(unpackError(reply.error));
      else task.resolve(reply.result);
    };
    const onExit = (cause: string): void => startRetiring(slot, new RunnerLost(cause));
    const slot: Slot = { runner: start(onReply, onExit) };
    slots.add(slot);
    return slot;
  }

  function freeSlot(): Slot | undefined {
    const idle = [...slots].find(({ task }) => !task);
    if (idle) return idle;
    return slots.size < size ? addSlot() : undefined;
  }

  function assign(slot: Slot, task: Task): void {
    slot.disarm?.();
    slot.task = task;
    watch(slot, task, timeoutMs, (cause) => startRetiring(slot, cause));
    slot.runner.hold(true);
    slot.runner.send(task.job);
  }

  function dispatch(): void {
    while (waiting.length) {
      const task = waiting[0];
      if (task.signal?.aborted) task.reject(task.signal.reason);
      else {
        const slot = freeSlot();
        if (!slot) return;
        assign(slot, task);
      }
      waiting.shift();
    }
  }

  return {
    size,
    run: <Result>(job: unknown, options: RunOptions = {}) =>
      new Promise<Result>((resolve, reject) => {
        const task: Task = { ...options, job, resolve, reject };
        if (task.urgent) waiting.unshift(task);
        else waiting.push(task);
        dispatch();
      }),
    warm() {
      while (slots.size < size) makeIdle(addSlot());
    },
    async stopIdle() {
      await Promise.all([...slots].filter(({ task }) => !task).map((slot) => retire(slot)));
    },
    async close() {
      const cancelled = AbortSignal.abort().reason as unknown;
      for (const task of waiting.splice(0)) task.reject(cancelled);
      await Promise.all([...slots].map((slot) => retire(slot, cancelled)));
    },
  };
}

/** The runner's side: does `work` and sends what a pool expects back. */
export async function answer(
  send: (reply: unknown) => void,
  work: (report: (progress: unknown) => void) => unknown,
): Promise<void> {
  try {
    const result = await work((progress) => send({ progress }));
    send({ result });
  } catch (error) {
    send({ error: packError(error) });
  }
}
