// The program of the processes in `media/decoders.ts`.
import { answer } from "../core/base/threads/pool";
import { runBatchJob, type BatchJob } from "../core/check/batch";
import { drawRaster } from "../core/media/common/drawing";
import { MOST_DECODER_BYTES } from "../core/media/common/limits";
import { toSparkLayout } from "../core/media/common/raster";
import type { DecoderJob } from "../core/media/decoders";
import { readManyFacts } from "../core/media/factsJob";
import {
  parentChannel,
  withMediaFile,
  withSignsOfLife,
  type RangeReply,
} from "../core/media/fileSource";
import { drawPicture, examineFile } from "../core/media/pictures";
import { decodePixels } from "../core/media/pixels";

const MS_BETWEEN_MEMORY_CHECKS = 250;

function report(progress: unknown): void {
  process.send!({ progress });
}

const parent = parentChannel(report);

function run(job: DecoderJob | BatchJob): Promise<unknown> {
  if (job.kind === "inspect") return runBatchJob(job);
  if (job.kind === "pixels") return decodePixels(job.bytes, job.withData);
  if (job.kind === "picture")
    return withMediaFile(job.source, parent.ask, (file) => drawPicture(file, job.request));
  if (job.kind === "verify")
    return withMediaFile(job.source, parent.ask, (file) =>
      examineFile(withSignsOfLife(file, report), job.type),
    );
  if (job.kind === "facts") return readManyFacts(job.sources, parent.ask);
  if (job.kind === "raster") return drawRaster(job.raster, job.size);
  // Swapping red and blue is its own inverse.
  return drawRaster(toSparkLayout(job.raster, job.raster.channels), job.size);
}

/** An ordinary exit would wait for a decoder that hangs. */
function stopNow(): void {
  process.kill(process.pid, "SIGKILL");
}

process.on("message", (message: DecoderJob | BatchJob | RangeReply) => {
  if ("id" in message) return parent.receive(message);
  void answer(
    (reply) => process.send!(reply),
    () => run(message),
  );
});
process.on("disconnect", stopNow);
// Native code works on other threads, so this sees it grow. WebAssembly has a limit of its own.
setInterval(() => {
  if (process.memoryUsage.rss() > MOST_DECODER_BYTES) stopNow();
}, MS_BETWEEN_MEMORY_CHECKS).unref();
// Ctrl+C reaches the whole process group, and the parent decides what it means.
process.on("SIGINT", () => {});
