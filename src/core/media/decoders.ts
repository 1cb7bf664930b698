import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { bundlePath, offlineEnvironment } from "../base/bundles";
import { createPool, RunnerLost, type Pool, type RunOptions } from "../base/threads/pool";
import type { Picture, PictureRequest } from "./pictures";
import type { Raster } from "./raster";
import { sniff } from "./sniff";

export type DecoderJob =
  | { kind: "pixels"; bytes: Uint8Array; withData: boolean }
  | { kind: "picture"; bytes: Uint8Array; request: PictureRequest }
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
        for (const handle of [child, child.channel]) handle?.[held ? "ref" : "unref"]();
      },
      stop: async () => child.kill("SIGKILL") && once(child, "exit"),
    };
  },
});

export function runDecoder<Result>(job: DecoderJob, options?: RunOptions): Promise<Result> {
  return decoders.run(job, options);
}

/** A decoder that crashes or hangs costs this picture alone. */
export async function pictureOf(
  bytes: Uint8Array,
  request: PictureRequest,
  options?: RunOptions,
): Promise<Picture> {
  try {
    return await runDecoder<Picture>({ kind: "picture", bytes, request }, options);
  } catch (error) {
    if (!(error instanceof RunnerLost)) throw error;
    return {
      sniffed: await sniff(bytes),
      problem: { kind: "unsupported", reason: `the decoder failed on it (${error.reason})` },
    };
  }
}
