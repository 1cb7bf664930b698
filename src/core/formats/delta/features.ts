// Which Delta tables we can read and write. A feature that a table allows but does not use is no obstacle.
import { BinaryFileError } from "../../base/errors";
import type { Snapshot } from "./log";

type InUse = (snapshot: Snapshot) => boolean;

const never: InUse = () => false;
const inSchema =
  (key: string): InUse =>
  ({ metadata }) =>
    metadata.schemaString.includes(`"${key}`);
const columnMapping: InUse = ({ metadata }) =>
  (metadata.configuration?.["delta.columnMapping.mode"] ?? "none") !== "none";

const HARMLESS = {
  timestampNtz: never,
  v2Checkpoint: never,
  vacuumProtocolCheck: never,
  typeWidening: never,
  variantType: never,
};

const READING: Record<string, InUse> = {
  ...HARMLESS,
  columnMapping,
  deletionVectors: ({ files }) => files.some((file) => file.deletionVector),
};

const WRITING: Record<string, InUse> = {
  ...HARMLESS,
  columnMapping,
  // Adding and removing whole files needs nothing more for these.
  appendOnly: never,
  changeDataFeed: never,
  deletionVectors: never,
  domainMetadata: never,
  invariants: inSchema("delta.invariants"),
  generatedColumns: inSchema("delta.generationExpression"),
  identityColumns: inSchema("delta.identity."),
  checkConstraints: ({ metadata }) =>
    Object.keys(metadata.configuration ?? {}).some((key) => key.startsWith("delta.constraints.")),
};

/** The features that are declared but unknown, and those known to be a problem once in use. */
function obstacles(snapshot: Snapshot, declared: string[], known: Record<string, InUse>): string[] {
  return [
    ...declared.filter((name) => !Object.hasOwn(known, name)),
    ...Object.keys(known).filter((name) => known[name](snapshot)),
  ];
}

function unsupported(verb: "read" | "write", table: string, needs: string[]): BinaryFileError {
  const reason = `Cannot ${verb} the Delta table ${table}: it needs ${needs.join(" and ")}, which this does not implement.`;
  return new BinaryFileError(reason, `DELTA_UNSUPPORTED_FEATURES_FOR_${verb.toUpperCase()}`);
}

export function refuseUnreadable(table: string, snapshot: Snapshot): void {
  const { minReaderVersion, readerFeatures } = snapshot.protocol;
  if (minReaderVersion > 3)
    throw unsupported("read", table, [`reader version ${minReaderVersion}`]);
  const needs = obstacles(snapshot, readerFeatures ?? [], READING);
  if (needs.length) throw unsupported("read", table, needs);
}

export function refuseUnwritable(table: string, snapshot: Snapshot, overwriting: boolean): void {
  const { minReaderVersion, minWriterVersion, readerFeatures, writerFeatures } = snapshot.protocol;
  if (minWriterVersion > 7 || minReaderVersion > 3) {
    const versions = [`reader version ${minReaderVersion}`, `writer version ${minWriterVersion}`];
    throw unsupported("write", table, versions);
  }
  const declared = new Set([...(readerFeatures ?? []), ...(writerFeatures ?? [])]);
  const needs = obstacles(snapshot, [...declared], WRITING);
  if (needs.length) throw unsupported("write", table, needs);
  const appendOnly = snapshot.metadata.configuration?.["delta.appendOnly"];
  if (overwriting && appendOnly?.toLowerCase() === "true") {
    throw new BinaryFileError(
      `Cannot overwrite the Delta table ${table}: it has delta.appendOnly set.`,
      "DELTA_CANNOT_MODIFY_APPEND_ONLY",
    );
  }
}
