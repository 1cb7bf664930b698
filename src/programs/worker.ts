// The program of the threads that list folders, read files and write part files.
import { parentPort } from "node:worker_threads";
import { answer } from "../core/base/threads/pool";
import type { PartJob } from "../core/export/partThreads";
import { listFolders, statNames, type ListingJob } from "../core/storage/local/entries";
import { runReadJob, type ReadJob } from "../core/storage/local/files";

type WorkerJob = ListingJob | ReadJob | PartJob;

async function run(job: WorkerJob, report: (progress: unknown) => void): Promise<unknown> {
  if (job.kind === "list") return listFolders(job.folders);
  if (job.kind === "stat") return statNames(job.folder, job.names.split("/"));
  if (job.kind === "read") return runReadJob(job);
  const { runPartJob } = await import("../core/export/partThreads");
  return runPartJob(job, report);
}

const port = parentPort!;
port.on("message", (job: WorkerJob) => {
  void answer(
    (reply) => port.postMessage(reply),
    (report) => run(job, report),
  );
});
