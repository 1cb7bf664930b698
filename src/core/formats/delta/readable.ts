// Which Delta tables we can read.
import { columnMapping, HARMLESS, obstacles, unsupported, type InUse } from "./features";
import type { Snapshot } from "./log";

const READING: Record<string, InUse> = {
  ...HARMLESS,
  columnMapping,
  deletionVectors: ({ files }) => files.some((file) => file.deletionVector),
};

export function refuseUnreadable(table: string, snapshot: Snapshot): void {
  const { minReaderVersion, readerFeatures } = snapshot.protocol;
  if (minReaderVersion > 3)
    throw unsupported("read", table, [`reader version ${minReaderVersion}`]);
  const needs = obstacles(snapshot, readerFeatures ?? [], READING);
  if (needs.length) throw unsupported("read", table, needs);
}
