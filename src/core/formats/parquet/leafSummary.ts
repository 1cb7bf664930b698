// The library's types reach this file, so it names no package that users lack.
import type { Value } from "../../table/types";

/** What one leaf holds, in a row group or a whole file. */
export interface LeafSummary {
  path: string[];
  nulls: number;
  /** The least and the greatest value, with NaN last. None for binaries, which would be whole files. */
  bounds: Value[];
}
