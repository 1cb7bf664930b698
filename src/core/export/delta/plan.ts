// Checks an export against a Delta table as it now is, and settles what to write.
import { BinaryFileError } from "../../base/errors";
import type { Metadata, Protocol, Snapshot } from "../../formats/delta/log";
import { metadataFor, protocolFor, refuseInvalidColumns } from "../../formats/delta/newSchema";
import { clusteringColumns } from "../../formats/delta/properties";
import { leafSlots, slotsOf, type Slot } from "../../formats/delta/slots";
import { planStatistics, type StatisticsPlan } from "../../formats/delta/statistics";
import { refuseUnwritable } from "../../formats/delta/writable";
import { sameName, type Value } from "../../table/types";
import type { ExportRequest } from "../common/destination";
import { alreadyExists } from "../common/existing";
import { describePartitioning, samePartitioning } from "../common/sameSchema";
import { resolvePartitionBy } from "../common/sparkFiles";
import { fitFields, type Fit } from "./fit";

export interface TablePlan {
  /** The table's, once the export is in it. */
  metadata: Metadata;
  /** What the commit must state. */
  changes: { protocol?: Protocol; metadata?: Metadata };
  partitions: Fit[];
  stored: Fit[];
  statistics: StatisticsPlan;
}

/** `values` has one for each partition column that the export supplies. The others are null. */
export function partitionValues({ partitions }: TablePlan, values: Value[]): Value[] {
  const left = [...values];
  const all = partitions.map(({ from }) => (from === undefined ? null : left.shift()!));
  // The log cannot tell an empty text from null.
  return all.map((value) => (value === "" ? null : value));
}

function refuseToBreakClustering(
  path: string,
  clustering: string[][],
  metadata: Metadata,
  slots: Slot[],
): void {
  const kept = new Set(leafSlots(slots).map(({ physicalPath }) => physicalPath.join("\0")));
  const lacksOne = clustering.some((column) => !kept.has(column.join("\0")));
  if (!lacksOne && !(clustering.length && metadata.partitionColumns.length)) return;
  throw new BinaryFileError(
    `Cannot overwrite the Delta table ${path}: it has clustering, so it must keep those columns and cannot be partitioned.`,
  );
}

function mismatch({ target }: ExportRequest, differences: string[]): BinaryFileError {
  const hint =
    target.mode === "overwrite"
      ? " To replace its schema too, set overwriteSchema (--overwrite-schema)."
      : "";
  return new BinaryFileError(
    `The Delta table ${target.path} has a different schema: ${differences.join("; ")}.${hint}`,
    "DELTA_METADATA_MISMATCH",
  );
}

function changesTo(
  snapshot: Snapshot | undefined,
  { columns, target }: ExportRequest,
  wantedPartitions: string[] | undefined,
  writeId: string,
): TablePlan["changes"] {
  if (snapshot && !(target.mode === "overwrite" && target.overwriteSchema)) return {};
  const names = resolvePartitionBy(columns, wantedPartitions ?? []).map(({ name }) => name);
  return {
    protocol: protocolFor(columns, snapshot?.protocol),
    metadata: metadataFor(columns, names, snapshot?.metadata, writeId),
  };
}

export function planTable(
  request: ExportRequest,
  snapshot: Snapshot | undefined,
  wantedPartitions: string[] | undefined,
  writeId: string,
): TablePlan {
  const { path, mode } = request.target;
  if (snapshot && (mode === "error" || mode === "ignore")) throw alreadyExists(path);
  if (snapshot) refuseUnwritable(path, snapshot, mode === "overwrite");
  const changes = changesTo(snapshot, request, wantedPartitions, writeId);
  const metadata = changes.metadata ?? snapshot!.metadata;
  const { partitionColumns } = metadata;
  const slots = slotsOf(metadata);
  const clustering = clusteringColumns(snapshot);
  if (changes.metadata) refuseToBreakClustering(path, clustering, metadata, slots);

  const differences: string[] = [];
  const fits = fitFields(slots, request.columns, differences);
  if (
    !changes.metadata &&
    wantedPartitions &&
    !samePartitioning(wantedPartitions, partitionColumns)
  )
    differences.push(`it is ${describePartitioning(partitionColumns)}`);
  if (differences.length) throw mismatch(request, differences);
  refuseInvalidColumns(fits.map(({ field }) => field));

  const partitions = partitionColumns.map((name) =>
    fits.find(({ label }) => sameName(label, name))!,
  );
  const stored = fits.filter((fit) => !partitions.includes(fit) && fit.field.type.kind !== "void");
  const dataSlots = slots.filter(({ name }) => !partitions.some(({ label }) => label === name));
  const statistics = planStatistics(metadata, dataSlots, clustering);
  return { metadata, changes, partitions, stored, statistics };
}
