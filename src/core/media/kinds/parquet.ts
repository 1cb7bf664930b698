// A Parquet file among other files. Only its frame is verified.
import { asBuffer } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";

/** The second is of a file with an encrypted footer. */
const SIGNATURES = ["PAR1", "PARE"];
/** The footer's length and the signature. */
const ENDING_BYTES = 8;

async function verify(file: MediaFile): Promise<undefined> {
  const ending = asBuffer(await file.read(Math.max(0, file.size - ENDING_BYTES), file.size));
  const isWhole =
    SIGNATURES.includes(ending.toString("latin1", 4)) &&
    ending.readUInt32LE(0) + ENDING_BYTES < file.size;
  if (!isWhole) throw new Error("it is cut short: its footer is missing");
}

export const parquet: Kind = { type: "parquet", medium: "table", extensions: ["parquet"], verify };
