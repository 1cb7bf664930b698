// Inspects many small local files in one job of a decoder, since a job for each costs more than most files.
// It is only a shortcut: a file that it gives nothing for is inspected alone, where any failure is named.
import { nameOf } from "../base/locations";
import { RunnerLost } from "../base/threads/pool";
import { fileOfBytes } from "../media/common/file";
import { decoders } from "../media/decoders";
import { TURN_MS } from "../media/factsJob";
import { examineFile } from "../media/pictures";
import { readLocalFiles } from "../storage/local/files";
import type { ListedFile } from "../storage/port/storage";
import { inspect, type Inspection } from "./inspect";

export interface BatchJob {
  kind: "inspect";
  files: (ListedFile & { withHash: boolean })[];
}

interface BatchResult {
  /** Of the first files: fewer than all if they were slow, and none if one crashed its decoder. */
  inspections: (Inspection | undefined)[];
  inTime: boolean;
}

async function inspectOne(file: BatchJob["files"][number]): Promise<Inspection | undefined> {
  const [content] = readLocalFiles([file]);
  if (content instanceof Error) return undefined;
  const how = { withHash: file.withHash, examine: examineFile };
  return inspect(fileOfBytes(content.bytes), nameOf(file.path), how).catch(() => undefined);
}

/** The decoder's side. */
export async function runBatchJob({ files }: BatchJob): Promise<BatchResult> {
  const deadline = performance.now() + TURN_MS;
  const inspections: BatchResult["inspections"] = [];
  for (const file of files) {
    inspections.push(await inspectOne(file));
    if (performance.now() > deadline) return { inspections, inTime: false };
  }
  return { inspections, inTime: true };
}

export async function inspectBatch(
  files: BatchJob["files"],
  signal?: AbortSignal,
): Promise<BatchResult> {
  const job: BatchJob = { kind: "inspect", files };
  try {
    return await decoders.run(job, { signal });
  } catch (error) {
    if (!(error instanceof RunnerLost)) throw error;
    return { inspections: [], inTime: false };
  }
}
