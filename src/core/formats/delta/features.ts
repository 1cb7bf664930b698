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

function refuse(
  table: string,
  snapshot: Snapshot,
  verb: string,
  known: Record<string, InUse>,
  declared: string[],
  tooNew: string | false,
): void {
  const obstacles = [
    ...declared.filter((name) => !Object.hasOwn(known, name)),
    ...Object.keys(known).filter((name) => known[name](snapshot)),
  ];
  if (!obstacles.length && !tooNew) return;
  const reason = `Cannot ${verb} the Delta table ${table}: it needs ${tooNew || obstacles.join(" and ")}, which this does not implement.`;
  throw new BinaryFileError(reason, `DELTA_UNSUPPORTED_FEATURES_FOR_${verb.toUpperCase()}`);
}

export function refuseUnreadable(table: string, snapshot: Snapshot): void {
  const { minReaderVersion, readerFeatures } = snapshot.protocol;
  refuse(
    table,
    snapshot,
    "read",
    READING,
    readerFeatures ?? [],
    minReaderVersion > 3 && `reader version ${minReaderVersion}`,
  );
}

export function refuseUnwritable(table: string, snapshot: Snapshot, overwriting: boolean): void {
  const { minReaderVersion, minWriterVersion, readerFeatures, writerFeatures } = snapshot.protocol;
  const tooNew =
    (minWriterVersion > 7 || minReaderVersion > 3) &&
    `reader version ${minReaderVersion} and writer version ${minWriterVersion}`;
  refuse(
    table,
    snapshot,
    "write",
    WRITING,
    [...new Set([...(readerFeatures ?? []), ...(writerFeatures ?? [])])],
    tooNew,
  );
  if (
    overwriting &&
    snapshot.metadata.configuration?.["delta.appendOnly"]?.toLowerCase() === "true"
  ) {
    throw new BinaryFileError(
      `Cannot overwrite the Delta table ${table}: it has delta.appendOnly set.`,
      "DELTA_CANNOT_MODIFY_APPEND_ONLY",
    );
  }
}
