// Which Delta tables we can write.
import { BinaryFileError } from "../../base/errors";
import { HARMLESS, never, obstacles, unsupported, type InUse } from "./features";
import type { Snapshot } from "./log";
import { flagOf, mapsColumns, supports } from "./properties";

const inSchema =
  (key: string): InUse =>
  ({ metadata }) =>
    metadata.schemaString.includes(`"${key}`);

/** Readers disagree on the names in a table that maps its columns without the protocol for it. */
const mapsWithoutProtocol: InUse = (snapshot) => {
  const { minWriterVersion: version } = snapshot.protocol;
  const supported = version === 5 || version === 6 || supports(snapshot, "columnMapping");
  return mapsColumns(snapshot.metadata) && !supported;
};

const WRITING: Record<string, InUse> = {
  ...HARMLESS,
  columnMapping: mapsWithoutProtocol,
  // The commit, the checkpoint and the check of the columns see to these.
  allowColumnDefaults: never,
  checkpointProtection: never,
  clustering: never,
  inCommitTimestamp: never,
  rowTracking: never,
  // Adding and removing whole files needs nothing more for these.
  appendOnly: never,
  changeDataFeed: never,
  deletionVectors: never,
  domainMetadata: never,
  "typeWidening-preview": never,
  "variantType-preview": never,
  variantShredding: never,
  "variantShredding-preview": never,
  invariants: inSchema("delta.invariants"),
  generatedColumns: inSchema("delta.generationExpression"),
  identityColumns: inSchema("delta.identity."),
  checkConstraints: ({ metadata }) =>
    Object.keys(metadata.configuration ?? {}).some((key) => key.startsWith("delta.constraints.")),
};

export function refuseUnwritable(table: string, snapshot: Snapshot, overwriting: boolean): void {
  const { minReaderVersion, minWriterVersion, readerFeatures, writerFeatures } = snapshot.protocol;
  if (minWriterVersion > 7 || minReaderVersion > 3) {
    const versions = [`reader version ${minReaderVersion}`, `writer version ${minWriterVersion}`];
    throw unsupported("write", table, versions);
  }
  const declared = new Set([...(readerFeatures ?? []), ...(writerFeatures ?? [])]);
  const needs = obstacles(snapshot, [...declared], WRITING);
  if (needs.length) throw unsupported("write", table, needs);
  if (overwriting && flagOf(snapshot.metadata, "delta.appendOnly")) {
    throw new BinaryFileError(
      `Cannot overwrite the Delta table ${table}: it has delta.appendOnly set.`,
      "DELTA_CANNOT_MODIFY_APPEND_ONLY",
    );
  }
}
