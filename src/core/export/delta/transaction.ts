// Commits an export's parts to a Delta table that others may be writing to.
import { setTimeout as sleep } from "node:timers/promises";
import { BinaryFileError, causeOf, CleanupError } from "../../base/errors";
import { escapeUri, isS3, joinPath } from "../../base/locations";
import { isCheckpointDue, writeCheckpoint } from "../../formats/delta/checkpoint";
import { formatCommit, versionAfter } from "../../formats/delta/commit";
import {
  commitPath,
  readSnapshot,
  type DataFile,
  type Metadata,
  type Snapshot,
} from "../../formats/delta/log";
import { formatStatistics } from "../../formats/delta/statistics";
import { refuseUnwritable } from "../../formats/delta/writable";
import { snapshotTable } from "../../sources/deltaTable";
import { formatLiteral } from "../../table/literals";
import { noteFailedCleanup } from "../common/cleanup";
import type { ExportRequest, NamedPart } from "../common/destination";
import { keepNewRows } from "../common/onlyNew";
import { termsOf } from "./fit";
import { partitionValues, planTable, type TablePlan } from "./plan";

const MOST_ATTEMPTS = 200;

/** What a commit is made from, however often it has to be tried. */
export interface Transaction {
  request: ExportRequest;
  writeId: string;
  /** The table as it was when the export began, and the plan that the parts were written by. */
  first: Snapshot | undefined;
  plan: TablePlan;
  parts: NamedPart[];
  rows: Uint32Array;
}

interface Committed {
  version: number;
  metadata: Metadata;
}

/** By default the newest. */
export function wholeSnapshot(
  { loaded, target }: ExportRequest,
  version?: number,
): Promise<Snapshot | undefined> {
  return readSnapshot(loaded.storages, target.path, version, { whole: true });
}

async function refuseRowsAddedMeanwhile(
  { request, rows }: Transaction,
  now: Snapshot,
): Promise<void> {
  const { loaded, target, signal } = request;
  const existing = await snapshotTable(target.path, now, loaded, signal);
  const stillNew = await keepNewRows(loaded, rows, existing, target.path, { signal });
  if (stillNew.length === rows.length) return;
  throw new BinaryFileError(
    `Another export added some of the same files to ${target.path} meanwhile. Run this one again.`,
  );
}

/** Checks that the parts still belong in the table, after another writer has committed to it. */
async function planAgain(transaction: Transaction, now: Snapshot | undefined): Promise<TablePlan> {
  const { request, writeId, plan: first } = transaction;
  const plan = planTable(request, now, first.metadata.partitionColumns, writeId);
  const terms = ({ partitions, stored }: TablePlan): string =>
    termsOf([...partitions, ...stored])
      .sort()
      .join();
  if (terms(plan) !== terms(first))
    throw new BinaryFileError(
      `The columns of ${request.target.path} were changed meanwhile. Run this export again.`,
      "DELTA_METADATA_CHANGED",
    );
  if (request.target.onlyNew && now) await refuseRowsAddedMeanwhile(transaction, now);
  return plan;
}

function addedFile(plan: TablePlan, part: NamedPart): DataFile {
  const values = partitionValues(plan, part.values);
  return {
    path: escapeUri(part.name),
    partitionValues: Object.fromEntries(
      plan.partitions.map(({ field }, i) => [field.name, formatLiteral(values[i], field.type)]),
    ),
    size: part.size,
    modificationTime: Date.now(),
    stats: formatStatistics(plan.statistics, part.rows, part.summaries),
  };
}

/** After a commit failed without a clear answer. On S3 it may yet arrive. */
async function mayHaveLanded({ request, parts }: Transaction): Promise<boolean> {
  if (isS3(request.target.path)) return true;
  try {
    const now = await wholeSnapshot(request);
    return now?.named.has(parts[0]?.name) ?? false;
  } catch {
    return true;
  }
}

/** False if another writer took the version. */
async function createCommit(
  request: ExportRequest,
  version: number,
  text: Uint8Array,
): Promise<boolean> {
  const { path } = request.target;
  const storage = await request.loaded.storages(path);
  try {
    return await storage.createExclusive(commitPath(path, version), text);
  } catch (error) {
    if (!(error instanceof CleanupError)) throw error;
    noteFailedCleanup(request, error);
    return true;
  }
}

/** Tries again whenever another writer takes the version. If it fails for certain, the parts are removed. */
async function commitParts(transaction: Transaction): Promise<Committed> {
  const { request, first, parts } = transaction;
  const { path, mode } = request.target;
  const storage = await request.loaded.storages(path);
  // While a commit is on its way, its files must stay: it may have landed even if no answer came.
  let inDoubt = false;
  try {
    let before = first;
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      if (parts.length && before?.named.has(parts[0].name)) return before;
      inDoubt = false;
      const plan = attempt ? await planAgain(transaction, before) : transaction.plan;
      const added = parts.map((part) => ({ file: addedFile(plan, part), rows: part.rows }));
      const text = formatCommit({
        before,
        ...plan.changes,
        overwrite: mode === "overwrite",
        added,
      });
      request.signal?.throwIfAborted();
      inDoubt = true;
      const version = versionAfter(before);
      const created = await createCommit(request, version, text);
      if (created) return { version, metadata: plan.metadata };
      await sleep(Math.random() * Math.min(20 * attempt, 500));
      before = await wholeSnapshot(request);
    }
    throw new BinaryFileError(
      `Cannot commit to ${path}: other writers got there first ${MOST_ATTEMPTS} times.`,
    );
  } catch (error) {
    if (inDoubt && (await mayHaveLanded(transaction))) throw error;
    await storage.remove(parts.map(({ name }) => joinPath(path, name))).catch(() => {});
    throw error;
  }
}

/** The rows are in the table by now, so nothing here may fail the export. */
async function checkpoint(request: ExportRequest, version: number): Promise<void> {
  const { loaded, target } = request;
  try {
    const snapshot = await wholeSnapshot(request, version);
    refuseUnwritable(target.path, snapshot!, false);
    await writeCheckpoint(await loaded.storages(target.path), target.path, snapshot!);
  } catch (error) {
    const cause = causeOf(error).replace(/\.$/, "");
    request.onNote?.(`The rows are in ${target.path}, but its checkpoint failed: ${cause}.`);
  }
}

export async function commit(transaction: Transaction): Promise<void> {
  const { version, metadata } = await commitParts(transaction);
  if (isCheckpointDue(metadata, version)) await checkpoint(transaction.request, version);
}
