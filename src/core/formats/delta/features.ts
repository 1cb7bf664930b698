// Which Delta tables we can read and write. A feature that a table allows but does not use is no obstacle.
import { BinaryFileError } from "../../base/errors";
import type { Snapshot } from "./log";

export type InUse = (snapshot: Snapshot) => boolean;

export const never: InUse = () => false;
export const columnMapping: InUse = ({ metadata }) =>
  (metadata.configuration?.["delta.columnMapping.mode"] ?? "none") !== "none";

export const HARMLESS = {
  timestampNtz: never,
  v2Checkpoint: never,
  vacuumProtocolCheck: never,
  typeWidening: never,
  variantType: never,
};

/** The features that are declared but unknown, and those known to be a problem once in use. */
export function obstacles(
  snapshot: Snapshot,
  declared: string[],
  known: Record<string, InUse>,
): string[] {
  return [
    ...declared.filter((name) => !Object.hasOwn(known, name)),
    ...Object.keys(known).filter((name) => known[name](snapshot)),
  ];
}

export function unsupported(
  verb: "read" | "write",
  table: string,
  needs: string[],
): BinaryFileError {
  const reason = `Cannot ${verb} the Delta table ${table}: it needs ${needs.join(" and ")}, which this does not implement.`;
  return new BinaryFileError(reason, `DELTA_UNSUPPORTED_FEATURES_FOR_${verb.toUpperCase()}`);
}
