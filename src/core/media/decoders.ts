// The pool of processes that decode, and the jobs that they take.
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { bundlePath, offlineEnvironment } from "../base/bundles";
import { createPool, RunnerLost, type Pool, type RunOptions } from "../base/threads/pool";
import type { MediaProblem, PreviewRequest } from "./common/kind";
import type { Raster } from "./common/raster";
import type { Picture } from "./pictures";
import { sniff } from "./sniff";

export type DecoderJob =
  | { kind: "pixels"; bytes: Uint8Array; withData: boolean }
  | { kind: "picture"; bytes: Uint8Array; request: PreviewRequest }
  | { kind: "verify"; bytes: Uint8Array; type: string }
  | { kind: "spark-pixels"; raster: Raster; size: number };

const MOST_DECODERS = 16;

/** Processes, not threads: only a process can be stopped inside native code, or crash alone. */
export const decoders: Pool = createPool({
  size: Math.min(availableParallelism(), MOST_DECODERS),
  idleMs: 30_000,
  timeoutMs: 60_000,
  start(onReply, onExit) {
    const child = fork(bundlePath("decoder"), {
      env: offlineEnvironment(),
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    child.on("message", onReply);
    child.on("error", (error) => onExit(error.message));
    child.on("exit", (code, signal) => onExit(`it crashed with ${signal ?? `exit code ${code}`}`));
    return {
      send: (job) => child.send(job as object),
      hold(held) {
        for (const handle of [child, child.channel]) {
          if (held) handle?.ref();
          else handle?.unref();
        }
      },
      async stop() {
        const wasRunning = child.kill("SIGKILL");
        if (wasRunning) await once(child, "exit");
      },
    };
  },
});

export function runDecoder<Result>(job: DecoderJob, options?: RunOptions): Promise<Result> {
  return decoders.run(job, options);
}

/** A decoder that crashes or hangs costs its file alone. Any other error is thrown on. */
function problemOfLostDecoder(error: unknown): MediaProblem {
  if (!(error instanceof RunnerLost)) throw error;
  return { kind: "unsupported", reason: `the decoder failed on it (${error.reason})` };
}

export async function pictureOf(
  bytes: Uint8Array,
  request: PreviewRequest,
  options?: RunOptions,
): Promise<Picture> {
  try {
    return await runDecoder<Picture>({ kind: "picture", bytes, request }, options);
  } catch (error) {
    const problem = problemOfLostDecoder(error);
    return { sniffed: await sniff(bytes), problem };
  }
}

/** What is wrong with a file, if anything. `type` is what `sniff` said of it. */
export async function problemOf(
  bytes: Uint8Array,
  type: string,
  options?: RunOptions,
): Promise<MediaProblem | undefined> {
  try {
    return await runDecoder<MediaProblem | undefined>({ kind: "verify", bytes, type }, options);
  } catch (error) {
    return problemOfLostDecoder(error);
  }
}
