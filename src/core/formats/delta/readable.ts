// Which Delta tables we can read.
import { unsupported } from "./features";
import type { Snapshot } from "./log";

const READER_FEATURES = new Set([
  "columnMapping",
  "deletionVectors",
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

export function refuseUnreadable(table: string, { protocol }: Snapshot): void {
  const { minReaderVersion, readerFeatures } = protocol;
  if (minReaderVersion > 3)
    throw unsupported("read", table, [`reader version ${minReaderVersion}`]);
  const needs = (readerFeatures ?? []).filter((name) => !READER_FEATURES.has(name));
  if (needs.length) throw unsupported("read", table, needs);
}
