// The program of the threads that list folders, read files, decode plain pictures and write part files.
import { parentPort } from "node:worker_threads";
import { answer } from "../core/base/threads/pool";
import type { PartJob } from "../core/export/partThreads";
import type { PixelsJob } from "../core/media/plainPixels";
import { listFolders, statNames, type ListingJob } from "../core/storage/local/entries";
import { runReadJob, type ReadJob } from "../core/storage/local/files";

type WorkerJob = ListingJob | ReadJob | PixelsJob | PartJob;

async function run(job: WorkerJob, report: (progress: unknown) => void): Promise<unknown> {
  if (job.kind === "list") return listFolders(job.folders);
  if (job.kind === "stat") return statNames(job.folder, job.names.split("/"));
  if (job.kind === "read") return runReadJob(job);
  if (job.kind === "pixels") return (await import("../core/media/plainPixels")).runPixelsJob(job);
  const { runPartJob } = await import("../core/export/partThreads");
  return runPartJob(job, report);
}

/** A picture's pixels have a buffer of their own, which is handed over and not copied. */
function buffersOf(job: WorkerJob, reply: unknown): ArrayBuffer[] {
  const { result } = reply as { result?: { data: Uint8Array<ArrayBuffer> } };
  return job.kind === "pixels" && result ? [result.data.buffer] : [];
}

const port = parentPort!;
port.on("message", (job: WorkerJob) => {
  void answer(
    (reply) => port.postMessage(reply, buffersOf(job, reply)),
    (report) => run(job, report),
  );
});
