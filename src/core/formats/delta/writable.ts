// Which Delta tables we can write. A feature that a table allows but does not use is no obstacle.
import { BinaryFileError } from "../../base/errors";
import { unsupported } from "./features";
import type { Snapshot } from "./log";
import { flagOf, mapsColumns, supports } from "./properties";

type InUse = (snapshot: Snapshot) => boolean;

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

const HONOURED = new Set([
  "allowColumnDefaults",
  "appendOnly",
  "changeDataFeed",
  "checkpointProtection",
  "clustering",
  "deletionVectors",
  "domainMetadata",
  "inCommitTimestamp",
  "rowTracking",
  "timestampNtz",
  "typeWidening",
  "typeWidening-preview",
  "v2Checkpoint",
  "vacuumProtocolCheck",
  "variantShredding",
  "variantShredding-preview",
  "variantType",
  "variantType-preview",
]);

const REFUSED_WHEN: Record<string, InUse> = {
  columnMapping: mapsWithoutProtocol,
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
  const needs = [
    ...[...declared].filter((name) => !HONOURED.has(name) && !Object.hasOwn(REFUSED_WHEN, name)),
    ...Object.keys(REFUSED_WHEN).filter((name) => REFUSED_WHEN[name](snapshot)),
  ];
  if (needs.length) throw unsupported("write", table, needs);
  if (overwriting && flagOf(snapshot.metadata, "delta.appendOnly")) {
    throw new BinaryFileError(
      `Cannot overwrite the Delta table ${table}: it has delta.appendOnly set.`,
      "DELTA_CANNOT_MODIFY_APPEND_ONLY",
    );
  }
}
