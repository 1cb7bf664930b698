// The program of the processes in `media/decoders.ts`.
import { answer } from "../core/base/threads/pool";
import { drawRaster } from "../core/media/common/drawing";
import { toSparkLayout } from "../core/media/common/raster";
import type { DecoderJob } from "../core/media/decoders";
import { drawPicture, verifyFile } from "../core/media/pictures";
import { decodePixels } from "../core/media/pixels";

function run(job: DecoderJob): Promise<unknown> {
  if (job.kind === "pixels") return decodePixels(job.bytes, job.withData);
  if (job.kind === "picture") return drawPicture(job.bytes, job.request);
  if (job.kind === "verify") return verifyFile(job.bytes, job.type);
  // Swapping red and blue is its own inverse.
  return drawRaster(toSparkLayout(job.raster, job.raster.channels), job.size);
}

process.on("message", (job: DecoderJob) => {
  void answer(
    (reply) => process.send!(reply),
    () => run(job),
  );
});
// An ordinary exit would wait for a decoder that hangs.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
// Ctrl+C reaches the whole process group, and the parent decides what it means.
process.on("SIGINT", () => {});
