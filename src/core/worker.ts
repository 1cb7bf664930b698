import { parentPort } from "node:worker_threads";
import type { PartJob } from "./export/partThreads";
import { listFolders, statNames } from "./storage/localEntries";
import { answer } from "./threads/pool";

export type WorkerJob =
  | { kind: "list"; folders: string[] }
  | { kind: "stat"; folder: string; names: string }
  | { kind: "part"; part: PartJob };

async function run(job: WorkerJob, report: (progress: unknown) => void): Promise<unknown> {
  if (job.kind === "list") return listFolders(job.folders);
  if (job.kind === "stat") return statNames(job.folder, job.names.split("/"));
  const { runPartJob } = await import("./export/partThreads");
  return runPartJob(job.part, report);
}

const port = parentPort!;
port.on("message", (job: WorkerJob) => {
  void answer(
    (reply) => port.postMessage(reply),
    (report) => run(job, report),
  );
});
