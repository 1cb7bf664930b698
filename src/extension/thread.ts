import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { bundlePath } from "../core/bundles";
import { createCaller, type Answer, type Call } from "../protocol/channel";
import type { Status } from "../protocol/data";
import type { SessionSettings, ThreadApi } from "./session/api";
import { s3Environment } from "./settings";

export interface Thread {
  call: Call<ThreadApi>;
  /** Whether it ended without being asked to. */
  readonly lost: boolean;
  stop(): Promise<void>;
}

/** How long a stopped export may take to remove what it wrote. */
const FAREWELL_MS = 20_000;

/** A panel's own thread. Ending it frees all that the panel held. */
export function startThread(settings: SessionSettings, onStatus: (status: Status) => void): Thread {
  const worker = new Worker(bundlePath("session"), {
    workerData: settings,
    execArgv: [],
    env: { ...process.env, ...s3Environment(), BINARYFILE_WASM: "1" },
    resourceLimits: { maxYoungGenerationSizeMb: 24 },
  });
  const caller = createCaller<ThreadApi>((question) => worker.postMessage(question));
  let [stopping, lost] = [false, false];
  let reading = settings.reading;
  worker.on("message", (message: Answer | { kind: "status"; status: Status }) => {
    if (message.kind !== "status") return caller.receive(message);
    reading = message.status.reading;
    if (!stopping) onStatus(message.status);
  });
  worker.on("error", (error) => {
    const message = `The panel's thread failed: ${error.message}. Refresh to start again.`;
    lost = true;
    caller.breakOff(message);
    if (!stopping)
      onStatus({
        source: settings.source,
        reading,
        phase: "failed",
        found: 0,
        failure: { message, fixes: [] },
      });
  });
  return {
    call: caller.call,
    get lost() {
      return lost;
    },
    async stop() {
      stopping = true;
      await Promise.race([
        caller.call("close", {}).catch(() => {}),
        sleep(FAREWELL_MS, undefined, { ref: false }),
      ]);
      caller.breakOff("The panel was closed.");
      await worker.terminate();
    },
  };
}
