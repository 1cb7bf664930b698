// The pool of processes that decode, and the jobs that they take.
import { fork, type ForkOptions, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { bundlePath, offlineEnvironment } from "../base/bundles";
import { packError } from "../base/errors";
import { createPool, RunnerLost, type Pool, type RunOptions } from "../base/threads/pool";
import type { OpenFile } from "../storage/port/storage";
import { fileOfBytes } from "./common/file";
import type { MediaProblem, PreviewRequest } from "./common/preview";
import type { Raster } from "./common/raster";
import { STILL_READING, type FileSource, type RangeReply, type RangeRequest } from "./fileSource";
import type { Examination, Picture } from "./pictures";
import { sniff, SNIFF_BYTES } from "./sniff";

export type DecoderJob =
  | { kind: "pixels"; bytes: Uint8Array; withData: boolean }
  | { kind: "picture"; source: FileSource; request: PreviewRequest }
  | { kind: "verify"; source: FileSource; type: string }
  | { kind: "facts"; sources: FileSource[] }
  | { kind: "raster" | "spark-pixels"; raster: Raster; size: number };

/** A file or a cell, as this process can read it. */
export type Readable = Pick<OpenFile, "size" | "read" | "localPath">;

const MOST_DECODERS = 16;
/** This much goes with the job. A decoder asks for the rest of a longer file as it needs it. */
const SENT_BYTES = 256 << 10;
/** A file up to this size is done with sooner than a decoder is replaced. */
const QUICK_BYTES = 16 << 20;

/** Processes, not threads: only a process can be stopped inside native code, or crash alone. */
export const decoders: Pool = createPool({
  size: Math.min(availableParallelism(), MOST_DECODERS),
  idleMs: 30_000,
  timeoutMs: 60_000,
  start(onReply, onExit) {
    const options: ForkOptions & SpawnOptions = {
      env: offlineEnvironment(),
      // A larger young space saves no time here, and takes 25 MB more in each decoder.
      execArgv: ["--max-semi-space-size=4"],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      // A panel's process has no console, so Windows would open one for each decoder.
      windowsHide: true,
    };
    const child = fork(bundlePath("decoder"), options);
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

/** `place` is the file's among those that `servingRanges` is given. */
export async function sourceOf(file: Readable, place = 0, sent = SENT_BYTES): Promise<FileSource> {
  const { size, localPath } = file;
  if (localPath !== undefined) return { path: localPath, size };
  const head = await file.read(0, Math.min(size, sent));
  return head.length === size ? { bytes: head } : { place, size, head };
}

/** Options under which a job may ask for ranges of these files. */
export function servingRanges(files: Readable[], options?: RunOptions): RunOptions {
  async function serve({ id, place, start, end }: RangeRequest): Promise<RangeReply> {
    try {
      return { id, bytes: await files[place].read(start, end) };
    } catch (error) {
      return { id, error: packError(error) };
    }
  }
  return {
    ...options,
    onProgress(request, respond) {
      if (request === STILL_READING) return;
      void serve(request as RangeRequest).then(respond);
    },
  };
}

export async function pictureOf(
  content: Readable | Uint8Array,
  request: PreviewRequest,
  options?: RunOptions,
): Promise<Picture> {
  const file = content instanceof Uint8Array ? fileOfBytes(content) : content;
  const job: DecoderJob = { kind: "picture", source: await sourceOf(file), request };
  try {
    return await runDecoder<Picture>(job, servingRanges([file], options));
  } catch (error) {
    const problem = problemOfLostDecoder(error);
    return { sniffed: await sniff(await file.read(0, Math.min(file.size, SNIFF_BYTES))), problem };
  }
}

/** `type` is what `sniff` said of the file. */
export async function examine(
  file: Readable,
  type: string,
  options?: RunOptions,
): Promise<Examination> {
  const sent = file.size <= QUICK_BYTES ? file.size : SENT_BYTES;
  const job: DecoderJob = { kind: "verify", source: await sourceOf(file, 0, sent), type };
  // An archive may take hours, and is given them for as long as it is being read.
  const patiently = { ...options, patient: true, interruptible: file.size > QUICK_BYTES };
  return runDecoder<Examination>(job, servingRanges([file], patiently)).catch(
    (error: unknown): Examination => ({ problem: problemOfLostDecoder(error) }),
  );
}
