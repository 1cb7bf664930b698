import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { bundlePath } from "../bundles";
import { createPool, type Pool } from "./pool";

/** Past this many, the disk is the limit and more threads only cost memory. */
const MOST_THREADS = 8;
/** A thread that takes longer to stop is waiting for the disk, and will do nothing after that. */
const STOP_MS = 500;

/** The threads that list folders and write part files. `src/programs/worker.ts` is their program. */
export const workers: Pool = createPool({
  size: Math.min(availableParallelism(), MOST_THREADS),
  idleMs: 5000,
  start(onReply, onExit) {
    const worker = new Worker(bundlePath("worker"), {
      // The host's own flags, such as --input-type, may not apply to a worker.
      execArgv: [],
      // Below 2 GB the engine lets garbage double the heap, and not quadruple it.
      resourceLimits: { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 2000 },
    });
    worker.on("message", onReply);
    worker.on("error", (error) => onExit(`a worker thread failed: ${error.message}`));
    worker.on("exit", () => onExit("a worker thread stopped"));
    return {
      send: (job) => worker.postMessage(job),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      stop: () => Promise.race([worker.terminate(), sleep(STOP_MS, undefined, { ref: false })]),
    };
  },
});
