// A Delta table: part files are put in place, and then one commit makes them count.
import { randomUUID } from "node:crypto";
import { BinaryFileError } from "../../base/errors";
import type { Snapshot } from "../../formats/delta/log";
import { snapshotTable } from "../../sources/deltaTable";
import { wholeColumn } from "../../table/columns";
import { schemaFromJson } from "../../table/schemaJson";
import type { Column } from "../../table/table";
import { sameName } from "../../table/types";
import type { Destination, ExportRequest } from "../common/destination";
import { inspectDestination, refuseToReplaceSources } from "../common/existing";
import { createFolderNamer } from "../common/folderNames";
import {
  partFileName,
  partitionFolders,
  resolvePartitionBy,
  sparkLayout,
} from "../common/sparkFiles";
import type { Fit } from "../delta/fit";
import { guardAgainstOtherWriters } from "../delta/otherWriters";
import { partitionValues, planTable, type TablePlan } from "../delta/plan";
import { commit, wholeSnapshot } from "../delta/transaction";
import { fitValue, type Conversion } from "../delta/values";
import type { PartLayout } from "../parts/part";

export { convert } from "../delta/values";

/** Tells the files of a first commit that is under way, or was killed, from a plain Parquet table. */
const OWN_MARK = ".delta";

/** Whether something is there already. Throws if it is not a Delta table and would be written to. */
async function refuseOtherContents(
  { loaded, target, signal }: ExportRequest,
  snapshot: Snapshot | undefined,
): Promise<boolean> {
  if (snapshot && target.mode !== "overwrite") return true;
  const existing = await inspectDestination(loaded.storages, target.path, signal);
  if (existing && target.mode === "overwrite")
    await refuseToReplaceSources(loaded, target.path, existing);
  if (snapshot || !existing || existing.hasDeltaLog) return !!snapshot;
  const other = existing.foreign ?? existing.parts.find((part) => !part.includes(`${OWN_MARK}.`));
  if (!other || target.mode === "ignore") return !!other;
  throw new BinaryFileError(
    `Cannot write a Delta table to ${target.path}: it is not one, and ${existing.isFolder ? `holds ${other}` : "is a file"}.`,
    "PATH_ALREADY_EXISTS",
  );
}

/** The export's columns that these fits take their values from. */
function suppliers({ columns }: ExportRequest, fits: Fit[]): Column[] {
  return fits.flatMap(({ from }) => (from === undefined ? [] : [columns[from]]));
}

function layoutOf(request: ExportRequest, { stored }: TablePlan): PartLayout {
  const { path, compression } = request.target;
  const columns = suppliers(request, stored);
  if (!columns.length) throw new BinaryFileError("The table's files would hold no column.");
  const fits = stored.map((fit) =>
    fit.from === undefined ? fit : { ...fit, from: columns.indexOf(request.columns[fit.from]) },
  );
  const conversion: Conversion = { table: path, fits };
  const written = stored.map(({ field }) => wholeColumn(field));
  return { ...sparkLayout(written, compression), columns, conversion };
}

function noteMissingColumns({ columns, onNote }: ExportRequest, { metadata }: TablePlan): void {
  const missing = schemaFromJson(metadata.schemaString)
    .map(({ name }) => name)
    .filter((name) => !columns.some((column) => sameName(column.name, name)));
  if (missing.length)
    onNote?.(`The export lacks the table's ${missing.join(", ")}, so its rows have null there.`);
}

export async function prepare(request: ExportRequest): Promise<Destination | undefined> {
  const { loaded, target, signal } = request;
  const { path, mode } = target;
  const storage = await loaded.storages(path);
  await storage.recover(path, async () => (await wholeSnapshot(request))?.named ?? new Set());
  const first = await wholeSnapshot(request);
  const exists = await refuseOtherContents(request, first);
  if (exists && mode === "ignore") return undefined;

  const writeId = randomUUID();
  const wantedPartitions = target.partitionBy?.length ? target.partitionBy : undefined;
  const plan = planTable(request, first, wantedPartitions, writeId);
  const partitionNames = suppliers(request, plan.partitions).map(({ name }) => name);
  const partitionBy = resolvePartitionBy(request.columns, partitionNames);
  const folderColumns = plan.partitions.map(({ field }) => wholeColumn(field));
  const layout = layoutOf(request, plan);
  const appendedTo = mode === "append" ? first : undefined;
  const onDisk = createFolderNamer(request, { isLogged: true });
  await guardAgainstOtherWriters(request);
  noteMissingColumns(request, plan);

  return {
    layout,
    partitionBy,
    oneFile: false,
    publication: "place",
    existing: appendedTo && (() => snapshotTable(path, appendedTo, loaded, signal)),
    needsFile: false,
    async partName(supplied, index) {
      const values = partitionValues(plan, supplied).map((value, i) =>
        fitValue(plan.partitions[i], value, path),
      );
      const folders = partitionFolders(folderColumns, values, loaded.table.zone);
      // Delta's cleaner passes over folders that start with an underscore.
      const visible = folders.replace(/(^|\/)_/g, "$1%5F");
      return (await onDisk(visible)) + partFileName(index, writeId + OWN_MARK, layout);
    },
    async finish(stage, parts, rows) {
      if (appendedTo && !parts.length) return;
      await stage.publish();
      await commit({ request, writeId, first, plan, parts, rows });
    },
  };
}
