// What an export adds to a Delta table's log.
import { BinaryFileError } from "../../base/errors";
import type { DataFile, Metadata, Protocol, Snapshot } from "./log";
import { domainOf, flagOf, supports } from "./properties";

const ROW_TRACKING = "delta.rowTracking";

export interface Commit {
  /** The table as it was, read whole; undefined to create it. */
  before: Snapshot | undefined;
  /** These two only when the commit sets them. */
  protocol?: Protocol;
  metadata?: Metadata;
  overwrite: boolean;
  added: { file: DataFile; rows: number }[];
}

export function versionAfter(before: Snapshot | undefined): number {
  return (before?.version ?? -1) + 1;
}

function tracksRows(table: Snapshot | undefined): table is Snapshot {
  if (!table || !supports(table, "rowTracking")) return false;
  return !flagOf(table.metadata, "delta.rowTrackingSuspended");
}

/** Later than the last commit's, whatever this machine's clock says. */
function inCommitTimestamp(before: Snapshot | undefined, now: number): number | undefined {
  if (!before || !supports(before, "inCommitTimestamp")) return undefined;
  if (!flagOf(before.metadata, "delta.enableInCommitTimestamps")) return undefined;
  if (before.inCommitTimestamp === undefined)
    throw new BinaryFileError(`its version ${before.version} lacks an inCommitTimestamp`);
  return Math.max(now, before.inCommitTimestamp + 1);
}

function modeOf({ before, overwrite }: Commit): string {
  if (overwrite) return "Overwrite";
  return before ? "Append" : "ErrorIfExists";
}

function commitInfo(commit: Commit, now: number): object {
  const { before, overwrite, metadata = before!.metadata } = commit;
  const time = inCommitTimestamp(before, now);
  return {
    inCommitTimestamp: time,
    timestamp: time ?? now,
    operation: "WRITE",
    operationParameters: {
      mode: modeOf(commit),
      partitionBy: JSON.stringify(metadata.partitionColumns),
    },
    isBlindAppend: !overwrite,
    // No row is updated or copied, so each keeps its id.
    tags: tracksRows(before) ? { "delta.rowTracking.preserved": "true" } : undefined,
    engineInfo: "binary-file-explorer",
  };
}

function removal(file: DataFile, now: number): object {
  return {
    path: file.path,
    deletionTimestamp: now,
    dataChange: true,
    extendedFileMetadata: true,
    partitionValues: file.partitionValues ?? {},
    size: file.size,
    stats: file.stats ?? undefined,
    tags: file.tags ?? undefined,
    deletionVector: file.deletionVector ?? undefined,
    baseRowId: file.baseRowId ?? undefined,
    defaultRowCommitVersion: file.defaultRowCommitVersion ?? undefined,
  };
}

/** Row ids follow the highest one of `before`, so a commit that is tried again gets new ones. */
function additions({ before, added }: Commit): object[] {
  const adds = added.map(({ file }) => ({ add: { ...file, dataChange: true } }));
  if (!tracksRows(before) || !adds.length) return adds;
  const tracking = domainOf<{ rowIdHighWaterMark: number }>(before, ROW_TRACKING);
  let rowIdHighWaterMark = tracking?.rowIdHighWaterMark ?? -1;
  for (const [i, { add }] of adds.entries()) {
    add.baseRowId = rowIdHighWaterMark + 1;
    add.defaultRowCommitVersion = versionAfter(before);
    rowIdHighWaterMark += added[i].rows;
  }
  const configuration = JSON.stringify({ rowIdHighWaterMark });
  return [{ domainMetadata: { domain: ROW_TRACKING, configuration, removed: false } }, ...adds];
}

/** The text of a commit file. */
export function formatCommit(commit: Commit): Uint8Array {
  const { before, protocol, metadata, overwrite } = commit;
  const now = Date.now();
  const removed = overwrite ? (before?.files ?? []) : [];
  const actions = [
    { commitInfo: commitInfo(commit, now) },
    ...(protocol ? [{ protocol }] : []),
    ...(metadata ? [{ metaData: metadata }] : []),
    ...removed.map((file) => ({ remove: removal(file, now) })),
    ...additions(commit),
  ];
  return Buffer.from(actions.map((action) => `${JSON.stringify(action)}\n`).join(""));
}
