// What an export adds to a Delta table's log.
import { randomUUID } from "node:crypto";
import { BinaryFileError } from "../../base/errors";
import { schemaToJson } from "../../table/schemaJson";
import { typeSignature, type Field } from "../../table/types";
import type { DataFile, Metadata, Protocol, Snapshot } from "./log";

export interface Commit {
  /** The table as it was; undefined to create it. */
  before: Snapshot | undefined;
  /** The table's columns and partitioning, when this commit sets them. */
  definition?: { fields: Field[]; partitionColumns: string[] };
  overwrite: boolean;
  added: (DataFile & { rows: number })[];
}

export function refuseInvalidColumns(fields: Field[]): void {
  for (const { name, type } of fields) {
    if (/[ ,;{}()\n\t=]/.test(name)) {
      const reason = `Delta does not allow the column name "${name}", as it holds a space or one of , ; { } ( ) =. Leave the column out, or export to Parquet.`;
      throw new BinaryFileError(reason, "DELTA_INVALID_CHARACTERS_IN_COLUMN_NAMES");
    }
    const wide = /(?:^|[:<,])decimal\((39|[4-9]\d|\d{3}),/.exec(typeSignature(type));
    if (wide)
      throw new BinaryFileError(
        `Delta allows decimals of 38 digits, and the column ${name} has ${wide[1]}. Leave it out, or export to Parquet.`,
        "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
      );
    if (type.kind === "struct") refuseInvalidColumns(type.fields);
  }
}

/** The protocol that these columns need, if the table's is not enough. */
function protocolFor(fields: Field[], current: Protocol | undefined): Protocol | undefined {
  const needsNtz = fields.some(({ type }) => /(^|[:<,])timestamp_ntz/.test(typeSignature(type)));
  if (!needsNtz) return current ? undefined : { minReaderVersion: 1, minWriterVersion: 2 };
  if (current?.writerFeatures?.includes("timestampNtz")) return undefined;
  if (current)
    throw new BinaryFileError(
      "The Delta table would need the feature timestampNtz. Export to a new table instead.",
    );
  return {
    minReaderVersion: 3,
    minWriterVersion: 7,
    readerFeatures: ["timestampNtz"],
    writerFeatures: ["timestampNtz"],
  };
}

function definitionActions({ before, definition }: Commit, now: number): object[] {
  if (!definition) return [];
  const protocol = protocolFor(definition.fields, before?.protocol);
  const metaData: Metadata = {
    id: randomUUID(),
    format: { provider: "parquet", options: {} },
    configuration: {},
    createdTime: now,
    ...before?.metadata,
    schemaString: schemaToJson(definition.fields),
    partitionColumns: definition.partitionColumns,
  };
  return protocol ? [{ protocol }, { metaData }] : [{ metaData }];
}

function modeOf({ before, overwrite }: Commit): string {
  if (overwrite) return "Overwrite";
  return before ? "Append" : "ErrorIfExists";
}

/** The text of a commit file. */
export function formatCommit(commit: Commit): Uint8Array {
  const { before, overwrite, added } = commit;
  const now = Date.now();
  const partitionBy = JSON.stringify(
    commit.definition?.partitionColumns ?? before!.metadata.partitionColumns,
  );
  const removed = overwrite ? (before?.files ?? []) : [];
  const actions = [
    {
      commitInfo: {
        timestamp: now,
        operation: "WRITE",
        operationParameters: { mode: modeOf(commit), partitionBy },
        isBlindAppend: !overwrite,
        engineInfo: "binary-file-explorer",
      },
    },
    ...definitionActions(commit, now),
    ...removed.map(({ path, partitionValues, size, deletionVector }) => ({
      remove: {
        path,
        deletionTimestamp: now,
        dataChange: true,
        extendedFileMetadata: true,
        partitionValues,
        size,
        deletionVector: deletionVector ?? undefined,
      },
    })),
    // Wrong bounds would hide rows, and the files' own footers hold the right ones.
    ...added.map(({ rows, ...file }) => ({
      add: { ...file, dataChange: true, stats: JSON.stringify({ numRecords: rows }) },
    })),
  ];
  return Buffer.from(actions.map((action) => `${JSON.stringify(action)}\n`).join(""));
}
