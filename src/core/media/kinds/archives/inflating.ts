import { pipeline, type Transform } from "node:stream";
import { codeOf } from "../../../base/errors";

export const INFLATING = { chunkSize: 1 << 20 };

/** Words zlib's errors, and leaves others as they are. */
export function asDamage(error: unknown): unknown {
  const code = codeOf(error);
  if (code === "Z_BUF_ERROR") return new Error("it is cut short");
  return code === "Z_DATA_ERROR" ? new Error("its compressed data is damaged") : error;
}

export async function* inflated(
  pieces: AsyncIterable<Uint8Array>,
  inflater: Transform,
): AsyncGenerator<Uint8Array> {
  try {
    // Any error also ends the iteration.
    yield* pipeline(pieces, inflater, () => {});
  } catch (error) {
    throw asDamage(error);
  }
}
