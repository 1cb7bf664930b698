// Reads the facts of many files in one job. This runs in a decoder process.
import { packError, type PackedError } from "../base/errors";
import type { Facts } from "./common/preview";
import { HEAD_BYTES, withMediaFile, type AskParent, type FileSource } from "./fileSource";
import { readFacts } from "./pictures";

export type FactsReply = Facts | { error: PackedError };

/** After this long a job gives what it has, so that slow files keep no thumbnail waiting. */
export const TURN_MS = 200;

async function readOne(
  source: FileSource,
  ask: AskParent,
  scratch?: Uint8Array,
): Promise<FactsReply> {
  try {
    return await withMediaFile(source, ask, readFacts, scratch);
  } catch (error) {
    return { error: packError(error) };
  }
}

/** The replies for the first of `sources`, at least one, as JSON: that crosses processes fastest. */
export async function readManyFacts(sources: FileSource[], ask: AskParent): Promise<string> {
  // Their ranges may cross a network, so they wait together.
  if (sources.some((source) => "place" in source))
    return JSON.stringify(await Promise.all(sources.map((source) => readOne(source, ask))));
  const scratch = new Uint8Array(HEAD_BYTES);
  const deadline = performance.now() + TURN_MS;
  const replies: FactsReply[] = [];
  for (const source of sources) {
    replies.push(await readOne(source, ask, scratch));
    if (performance.now() > deadline) break;
  }
  return JSON.stringify(replies);
}
