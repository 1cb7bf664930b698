// The steps of every export, whatever its format.
import { BinaryFileError, withPathInErrors } from "../base/errors";
import { EXPORT_FACTS, holdsFileBytes } from "../base/formats";
import { toLocation } from "../base/locations";
import type { ExportTarget } from "../base/query";
import { MOST_VALUE_BYTES } from "../formats/parquet/writer";
import { describeSkipped, skippedEntries } from "../scan/skipped";
import { refuseNothingRead } from "../scan/surprises";
import { skipOrThrow, tooLong, UnreadableFile } from "../sources/contents";
import type { LoadedQuery } from "../sources/load";
import { factsProgress } from "../sources/mediaColumn";
import { whyImpossible } from "../storage/local/names";
import { diskSpelling } from "../storage/local/spelling";
import { fileAt } from "../table/fileIndex";
import { asLoaded, isLazy } from "../table/lazy";
import { keepRows, type Column, type LoadOptions, type ReadOptions } from "../table/table";
import { holdsBinary, sameName } from "../table/types";
import { holdsVariant, withVariantsAsText } from "../table/variant";
import { absentNotes } from "./absentNotes";
import { noteFailedCleanup } from "./common/cleanup";
import type {
  Destination,
  DestinationModule,
  ExportRequest,
  NamedPart,
} from "./common/destination";
import { alreadyExists, inspectDestination, refuseToAppendItself } from "./common/existing";
import { keepNewRows, keyColumns } from "./common/onlyNew";
import { DESTINATIONS } from "./destinations";
import { findEnclosingDataset } from "./huggingFace/enclosingDataset";
import { markPaths } from "./parts/relativePaths";
import type { ExportOptions, ExportSummary } from "./summary";
import { refusePartialOverwrite } from "./target";
import { writeParts } from "./writeParts";

function refuseMisuse(
  columns: Column[],
  { format, mode, onlyNew, labelFromFolder, classColumn }: ExportTarget,
): void {
  const twice = columns.find(
    ({ name }, i) => columns.findIndex((other) => sameName(other.name, name)) < i,
  );
  if (twice)
    throw new BinaryFileError(
      `The column ${twice.name} is there twice, in some letter case. Select only one.`,
      "COLUMN_ALREADY_EXISTS",
    );
  if (!columns.length) throw new BinaryFileError("Select at least one column to export.");
  if (onlyNew && mode !== "append")
    throw new BinaryFileError("Adding only new files needs the mode append.");
  if (onlyNew) keyColumns(columns, "the export");
  if (labelFromFolder && !EXPORT_FACTS[format].classLabels)
    throw new BinaryFileError("Folders become class labels only in a Hugging Face export.");
  if (classColumn !== undefined && !EXPORT_FACTS[format].classLabels)
    throw new BinaryFileError("A column becomes class labels only in a Hugging Face export.");
}

/** Deals with the files that the listing already shows cannot be read, before anything is written. */
function withoutUnreadable(
  { loaded, columns, rows }: ExportRequest,
  reading: ReadOptions,
): Uint32Array {
  const { scan, table, options, query } = loaded;
  for (const entry of scan ? skippedEntries(scan, "unreadable") : []) {
    const { path, cause } = describeSkipped(scan!, entry);
    const missing = cause === "it no longer exists";
    skipOrThrow(new UnreadableFile(path, cause!, missing), options, reading);
  }
  if (!holdsFileBytes(query.format) || !columns.some(({ type }) => holdsBinary(type))) return rows;
  const limit = Math.min(options.maxLength, MOST_VALUE_BYTES);
  return keepRows(rows, (row) => {
    if (table.files.entries.sizes[table.files.rows[row]] <= limit) return true;
    const { path, size } = fileAt(table.files, row);
    skipOrThrow(tooLong(path, size, limit), { ...options, ignoreCorruptFiles: false }, reading);
    return false;
  });
}

/** How an export reads before it writes. The files that it leaves out go into `skipped`. */
export function exportLoading(
  { skipUnreadable }: ExportTarget,
  { signal, onNote, onProgress }: ExportOptions,
  skipped: ExportSummary["skipped"],
): LoadOptions {
  return {
    signal,
    onNote,
    skipUnreadable,
    onSkipped: (path, cause) => skipped.push({ path, cause }),
    onLoaded: (done, total) => onProgress?.(factsProgress(done, total)),
  };
}

/** Partitions and threads then find the values there. */
async function withLazyLoaded(
  request: ExportRequest,
  options: LoadOptions,
): Promise<ExportRequest> {
  const { loaded, columns } = request;
  if (!columns.some((column) => isLazy(loaded.table, column))) return request;
  const rows = await loaded.table.lazy!.load(request.rows, options);
  return { ...request, rows, loaded: { ...loaded, table: asLoaded(loaded.table) } };
}

async function newRows(
  { loaded, rows, target, signal }: ExportRequest,
  { existing, scopes }: Destination,
): Promise<Uint32Array> {
  if (!target.onlyNew || !existing) return rows;
  return keepNewRows(loaded, rows, await existing(), target.path, { scopes, signal });
}

type Written = Pick<ExportSummary, "written" | "skipped" | "splits" | "classes">;

async function stageAndPublish(
  request: ExportRequest,
  destination: Destination,
  options: ExportOptions,
): Promise<Written> {
  const { path } = request.target;
  const storage = await request.loaded.storages(path);
  const stage = await storage.stage(path, destination.publication);
  let written: Written;
  try {
    const staged = await writeParts(request, destination, stage, options);
    const parts: NamedPart[] = [];
    for (const [i, part] of staged.entries()) {
      const holdsSchema = destination.needsFile && i === 0;
      if (part.rows || holdsSchema) parts.push(part);
      else await stage.drop(part.name);
    }
    options.signal?.throwIfAborted();
    await destination.finish(stage, parts, request.rows);
    const total = (key: "rows" | "size"): number => parts.reduce((sum, part) => sum + part[key], 0);
    written = {
      written: { rows: total("rows"), bytes: total("size"), files: parts.length },
      skipped: staged.flatMap((part) => part.skipped),
      ...destination.describe?.(parts),
    };
  } catch (error) {
    // The first failure is the one to tell, and the next export clears what is left.
    await stage.close().catch(() => {});
    throw error;
  }
  await stage.close().catch((error: unknown) => noteFailedCleanup(request, error));
  return written;
}

async function writeTo(
  module: DestinationModule,
  request: ExportRequest,
  options: ExportOptions,
): Promise<Omit<ExportSummary, "path" | "seconds">> {
  const destination = await module.prepare(request);
  if (!destination)
    return {
      written: { rows: 0, bytes: 0, files: 0 },
      skipped: [],
      alreadyThere: 0,
      ignored: true,
    };
  const fresh = await newRows(request, destination);
  const unreadable: ExportSummary["skipped"] = [];
  const loading = exportLoading(request.target, options, unreadable);
  const rows = withoutUnreadable({ ...request, rows: fresh }, loading);
  for (const note of await absentNotes(request.loaded, rows)) options.onNote?.(note);
  const ready = await withLazyLoaded({ ...request, rows }, loading);
  const { skipped, ...outcome } = await stageAndPublish(ready, destination, options);
  return {
    ...outcome,
    skipped: unreadable.concat(skipped),
    alreadyThere: request.rows.length - fresh.length,
    ignored: false,
  };
}

type Asked = Omit<ExportRequest, "target"> & { target: ExportTarget };

/** No destination has a variant type. */
function asWritable(column: Column): Column {
  return holdsVariant(column.type) ? { ...column, type: withVariantsAsText(column.type) } : column;
}

async function checkedRequest(
  asked: Asked,
): Promise<{ module: DestinationModule; request: ExportRequest }> {
  const { loaded, rows, target: given } = asked;
  refuseNothingRead(loaded.scan, "export");
  const path = diskSpelling(toLocation(given.path));
  const impossible = whyImpossible(path);
  if (impossible) throw new BinaryFileError(`Cannot write ${path}: ${impossible}.`);
  const compression = given.compression ?? loaded.options.compression ?? "none";
  const dataset = await findEnclosingDataset(loaded.storages, { ...given, path });
  const inDataset = dataset && { path: dataset.path, format: "huggingface" as const };
  const target = { ...given, path, compression, ...inDataset };
  const module = await DESTINATIONS[target.format]();
  const columns = asked.columns.map(asWritable);
  const plain = { ...asked, target, columns, configFolder: dataset?.configFolder };
  const request = module.adaptSource?.(plain) ?? plain;
  if (target.relativePaths) request.columns = await markPaths(request.loaded, request.columns);
  refuseMisuse(request.columns, target);
  refusePartialOverwrite(target, loaded.query.options);
  if (target.mode === "append") refuseToAppendItself(loaded, rows, path);
  return { module, request };
}

/** Fails now, before a long check, if the export would be refused. It writes nothing. */
export async function refuseEarly(asked: Asked): Promise<void> {
  const { request } = await checkedRequest(asked);
  const { path, mode } = request.target;
  if (mode !== "error") return;
  const existing = await inspectDestination(asked.loaded.storages, path);
  if (existing?.hasDeltaLog || existing?.parts.length) throw alreadyExists(path);
}

/** Whatever happens, the destination afterwards holds its old rows or its new ones, whole. */
export async function exportRows(
  loaded: LoadedQuery,
  columns: Column[],
  rows: Uint32Array,
  target: ExportTarget,
  options: ExportOptions = {},
): Promise<ExportSummary> {
  const started = performance.now();
  const { signal, onNote } = options;
  const { module, request } = await checkedRequest({
    loaded,
    columns,
    rows,
    target,
    signal,
    onNote,
  });
  for (const { name, type } of columns)
    if (holdsVariant(type))
      onNote?.(`The variants in the column ${name} are written as JSON text.`);
  const { path } = request.target;
  const outcome = await withPathInErrors("write", path, () => writeTo(module, request, options));
  return { path, ...outcome, seconds: (performance.now() - started) / 1000 };
}
