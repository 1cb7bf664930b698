import { BinaryFileError, withPathInErrors } from "../base/errors";
import { toLocation } from "../base/locations";
import type { ExportTarget } from "../base/query";
import { MOST_VALUE_BYTES } from "../formats/parquet/writer";
import { describeSkipped, skippedEntries } from "../scan/skipped";
import { binaryTable } from "../sources/binaryTable";
import { skipOrThrow, tooLong, UnreadableFile } from "../sources/contents";
import type { LoadedQuery } from "../sources/load";
import { selectColumns } from "../table/columns";
import { fileAt } from "../table/fileIndex";
import { keepRows, type Column, type ReadOptions } from "../table/table";
import { holdsBinary, sameName } from "../table/types";
import type { ExportRequest } from "./destination";
import { refuseToAppendItself } from "./existing";
import { keepNewRows, keyColumns } from "./onlyNew";
import type { ExportOptions, ExportSummary } from "./summary";
import { refusePartialOverwrite } from "./target";
import { writeParts } from "./writeParts";

function refuseMisuse(
  columns: Column[],
  { format, mode, onlyNew, labelFromFolder }: ExportTarget,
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
  if (labelFromFolder && format !== "huggingface")
    throw new BinaryFileError("Folders become class labels only in a Hugging Face export.");
}

/** Deals with the files that the listing already shows cannot be read, before anything is written. */
function withoutUnreadable(
  { loaded, columns, rows }: ExportRequest,
  reading: ReadOptions,
): Uint32Array {
  const { scan, table, options, query } = loaded;
  for (const entry of scan ? skippedEntries(scan, "unreadable") : []) {
    const { path, cause } = describeSkipped(scan!, entry);
    skipOrThrow(
      new UnreadableFile(path, cause!, cause === "it no longer exists"),
      options,
      reading,
    );
  }
  if (query.format !== "binaryFile" || !columns.some(({ type }) => holdsBinary(type))) return rows;
  const limit = Math.min(options.maxLength, MOST_VALUE_BYTES);
  return keepRows(rows, (row) => {
    if (table.files.entries.sizes[table.files.rows[row]] <= limit) return true;
    const { path, size } = fileAt(table.files, row);
    skipOrThrow(tooLong(path, size, limit), { ...options, ignoreCorruptFiles: false }, reading);
    return false;
  });
}

/** `datasets` decodes files itself, so it is given those of an `image` table instead of their pixels. */
function asFiles(loaded: LoadedQuery): Pick<ExportRequest, "loaded" | "columns"> {
  const table = binaryTable(loaded.table.files, loaded);
  return {
    loaded: { ...loaded, table, query: { ...loaded.query, format: "binaryFile" } },
    columns: selectColumns(table),
  };
}

/** Whatever happens, the destination afterwards holds its old rows or its new ones, whole. */
export async function exportRows(
  source: LoadedQuery,
  columns: Column[],
  rows: Uint32Array,
  given: ExportTarget,
  options: ExportOptions = {},
): Promise<ExportSummary> {
  const started = performance.now();
  const path = toLocation(given.path);
  const target = {
    ...given,
    path,
    compression: given.compression ?? source.options.compression ?? "none",
  };
  const what =
    target.format === "huggingface" && source.query.format === "image"
      ? asFiles(source)
      : { loaded: source, columns };
  const request: ExportRequest = { ...what, rows, target, signal: options.signal };
  refuseMisuse(request.columns, target);
  refusePartialOverwrite(target, source.query.options);
  if (target.mode === "append") refuseToAppendItself(source, rows, path);
  const summary: ExportSummary = {
    path,
    written: { rows: 0, bytes: 0, files: 0 },
    seconds: 0,
    skipped: [],
    alreadyThere: 0,
    ignored: false,
  };

  await withPathInErrors("write", path, async () => {
    const destination =
      target.format === "delta"
        ? await (await import("./deltaDestination")).prepareDelta(request)
        : await (await import("./parquetDestination")).prepareParquet(request);
    summary.ignored = !destination;
    if (!destination) return;
    if (target.onlyNew && destination.existing) {
      request.rows = await keepNewRows(
        request.loaded.table,
        rows,
        await destination.existing(),
        path,
        options.signal,
      );
      summary.alreadyThere = rows.length - request.rows.length;
    }
    const onSkipped = (path: string, cause: string): void =>
      void summary.skipped.push({ path, cause });
    request.rows = withoutUnreadable(request, { skipUnreadable: target.skipUnreadable, onSkipped });

    const stage = await (await source.storages(path)).stage(path, destination.publication);
    try {
      const written = await writeParts(request, destination, stage, options);
      const parts = written.filter((part, i) => part.rows || (destination.needsFile && !i));
      for (const part of written)
        if (!part.rows && !parts.includes(part)) await stage.drop(part.name);
      options.signal?.throwIfAborted();
      await destination.finish(stage, parts, request.rows);
      summary.skipped = summary.skipped.concat(written.flatMap((part) => part.skipped));
      const total = (key: "rows" | "size"): number =>
        parts.reduce((sum, part) => sum + part[key], 0);
      summary.written = { rows: total("rows"), bytes: total("size"), files: parts.length };
    } finally {
      await stage.close();
    }
  });
  return { ...summary, seconds: (performance.now() - started) / 1000 };
}
