// What a file's structure says, without decoding it.
import type { Shape } from "./common/raster";
import { KINDS } from "./kinds";

/** The shape that decoding would give, where the file's structure is sound enough to promise it. */
export function readShape(bytes: Uint8Array): Shape | undefined {
  for (const kind of KINDS) {
    const shape = kind.sparkShape?.({ bytes });
    if (shape) return shape;
  }
  return undefined;
}
