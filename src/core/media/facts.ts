// Asks the decoder processes for the facts of a batch of files.
import { unpackError } from "../base/errors";
import { RunnerLost, type RunOptions } from "../base/threads/pool";
import type { Facts } from "./common/preview";
import { runDecoder } from "./decoders";
import type { FactsReply } from "./factsJob";
import type { FileSource } from "./fileSource";

/** A `RunnerLost` is for a file that crashed or hung its decoder, and any other error for one that cannot be read. */
export type FactsResult = Facts | Error;

async function runJob(sources: FileSource[], options: RunOptions): Promise<FactsResult[]> {
  const json = await runDecoder<string>(
    { kind: "facts", sources },
    { ...options, interruptible: true },
  );
  const replies = JSON.parse(json) as FactsReply[];
  return replies.map((reply) => ("error" in reply ? unpackError(reply.error) : reply));
}

/** One result for each source. */
export async function factsOf(sources: FileSource[], options: RunOptions): Promise<FactsResult[]> {
  const results: FactsResult[] = [];
  let perJob = sources.length;
  while (results.length < sources.length) {
    const next = sources.slice(results.length, results.length + perJob);
    try {
      results.push(...(await runJob(next, options)));
    } catch (error) {
      if (!(error instanceof RunnerLost)) throw error;
      // Only a job of one file shows which file is to blame.
      if (next.length === 1) results.push(error);
      perJob = 1;
    }
  }
  return results;
}
