// The refusal of a Delta table that needs what we lack.
import { BinaryFileError } from "../../base/errors";

export function unsupported(
  verb: "read" | "write",
  table: string,
  needs: string[],
): BinaryFileError {
  const reason = `Cannot ${verb} the Delta table ${table}: it needs ${needs.join(" and ")}, which this does not implement.`;
  return new BinaryFileError(reason, `DELTA_UNSUPPORTED_FEATURES_FOR_${verb.toUpperCase()}`);
}
