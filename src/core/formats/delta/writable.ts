// Which Delta tables we can write.
import { BinaryFileError } from "../../base/errors";
import { columnMapping, HARMLESS, never, obstacles, unsupported, type InUse } from "./features";
import type { Snapshot } from "./log";

const inSchema =
  (key: string): InUse =>
  ({ metadata }) =>
    metadata.schemaString.includes(`"${key}`);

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
