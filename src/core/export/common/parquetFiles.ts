// What the destinations share that are plain Parquet files, with no log: one file, or a folder of parts.
import { BinaryFileError } from "../../base/errors";
import { joinPath } from "../../base/locations";
import type { Query } from "../../base/query";
import { readFooter, type ParquetFile } from "../../formats/parquet/reader";
import { unescapePartition } from "../../scan/partitionValues";
import { loadQuery } from "../../sources/load";
import type { ListedFile, Publication, Stage } from "../../storage/port/storage";
import type { Table } from "../../table/table";
import type { Field } from "../../table/types";
import type { Destination, ExportRequest, NamedPart } from "./destination";
import {
  alreadyExists,
  inspectDestination,
  refuseToReplaceSources,
  type Existing,
} from "./existing";
import { refuseLoggedTable } from "./loggedTables";
import { describePartitioning, samePartitioning, schemaDifferences } from "./sameSchema";

/** What is at the destination before the export. */
export interface ParquetPlace {
  existing?: Existing;
  /** One of the files that an append adds to. */
  earlier?: ParquetFile;
  partitionNames: string[];
}

function partitionNamesOf(part: string, path: string): string[] {
  const folders = part.slice(joinPath(path, "").length).split("/").slice(0, -1);
  return folders
    .filter((name) => name.includes("="))
    .map((name) => unescapePartition(name.split("=")[0]));
}

/** We read these as text or bytes, which other readers could not join to the existing rows. */
function unwritableTypes({ metadata }: ParquetFile): string[] {
  return metadata.schema.flatMap(({ name, logical_type, converted_type }) => {
    const type = /^(TIME|UUID|INTERVAL)(?!STAMP)/.exec(logical_type?.type ?? converted_type ?? "");
    return type ? [`its column ${name} is ${type[1]}, which this cannot write`] : [];
  });
}

async function refuseToTouch({ loaded, target }: ExportRequest, existing: Existing): Promise<void> {
  const { path, mode } = target;
  if (mode === "error") throw alreadyExists(path);
  if (mode === "overwrite" || !existing.isFolder)
    await refuseToReplaceSources(loaded, path, existing);
  const cannot = `Cannot ${mode === "append" ? "append to" : "overwrite"} ${path}`;
  await refuseLoggedTable(loaded.storages, path, existing.isFolder, cannot);
  if (existing.foreign && (mode === "overwrite" || !existing.parts.length)) {
    throw new BinaryFileError(
      `${cannot}: it holds ${existing.foreign}, which is no part of an earlier export.`,
    );
  }
  if (existing.isFolder || !existing.files[0].size) return;
  await readFooter(loaded.storages, path).catch(() => {
    throw new BinaryFileError(`${cannot}: it is not a Parquet file, so it is no earlier export.`);
  });
}

/** In a dataset with splits, an append goes with the training shards. */
function findEarlierPart(existing: Existing | undefined): string | undefined {
  if (!existing?.files.some(({ size }) => size)) return undefined;
  return existing.parts.find((part) => /\/train-[^/]*$/.test(part)) ?? existing.parts[0];
}

function noteSummaryFile({ target, onNote }: ExportRequest, { files }: Existing): void {
  const summary = joinPath(target.path, "_metadata");
  if (!files.some(({ path }) => path === summary)) return;
  onNote?.(
    `${summary} lists only the earlier files. Delete it, or readers that go by it, such as Dask, will miss the new rows.`,
  );
}

/** Undefined if the mode says to leave what is there. */
export async function inspectPlace(
  request: ExportRequest,
  { keepsCard = false } = {},
): Promise<ParquetPlace | undefined> {
  const { loaded, target, signal } = request;
  const { path, mode } = target;
  const storage = await loaded.storages(path);
  await storage.recover(path);
  const existing = await inspectDestination(loaded.storages, path, signal, keepsCard);
  if (existing && mode === "ignore") return undefined;
  if (existing) await refuseToTouch(request, existing);

  const wanted = target.partitionBy ?? [];
  const earlierPart = mode === "append" ? findEarlierPart(existing) : undefined;
  if (earlierPart === undefined) return { existing, partitionNames: wanted };
  const earlier = await readFooter(loaded.storages, earlierPart);
  noteSummaryFile(request, existing!);
  const current = partitionNamesOf(earlier.path, path);
  if (wanted.length && !samePartitioning(wanted, current)) {
    throw new BinaryFileError(
      `Cannot append to ${path}: it is ${describePartitioning(current)}, and the export is ${describePartitioning(wanted)}.`,
    );
  }
  return { existing, earlier, partitionNames: wanted.length ? wanted : current };
}

/** `ownKey` is the footer key that marks a file as one that this format may rewrite. */
export function isOneFile(
  { target: { path, mode } }: ExportRequest,
  { existing, earlier, partitionNames }: ParquetPlace,
  ownKey: string,
): boolean {
  if (mode !== "append" || !existing) return /\.parquet$/i.test(path) && !partitionNames.length;
  if (existing.isFolder) return false;
  if (!earlier || earlier.footer[ownKey]) return true;
  throw new BinaryFileError(
    `Cannot append to ${path}: that means rewriting it, and another program wrote it. Export to a folder instead.`,
  );
}

export function refuseDifferences(fields: Field[], earlier: ParquetFile, path: string): void {
  const differences = [...schemaDifferences(fields, earlier.fields), ...unwritableTypes(earlier)];
  if (differences.length)
    throw new BinaryFileError(`Cannot append to ${path}: ${differences.join("; ")}.`);
}

export async function loadExisting(
  { target, signal }: ExportRequest,
  oneFile: boolean,
  more: Query["options"] = {},
): Promise<Table> {
  const options: Query["options"] = oneFile
    ? { ignoredPathSegmentRegex: "" }
    : { pathGlobFilter: "*.parquet", ...more };
  const query: Query = { paths: [target.path], literal: true, format: "parquet", options };
  return (await loadQuery(query, { signal })).table;
}

async function refuseIfChanged(
  { loaded, target: { path } }: ExportRequest,
  before: ListedFile,
): Promise<void> {
  const now = await (await loaded.storages(path)).stat(path);
  if (!now || (now.time === before.time && now.size === before.size)) return;
  throw new BinaryFileError(
    `${path} was changed by something else during the export, so nothing was appended.`,
  );
}

/** How the files reach the destination. `addExtras` stages what goes beside the parts of a folder. */
export function publishing(
  request: ExportRequest,
  { existing, earlier, partitionNames }: ParquetPlace,
  oneFile: boolean,
  addExtras?: (stage: Stage, parts: NamedPart[]) => Promise<void>,
): Omit<Destination, "layout" | "partitionBy" | "partName"> {
  const rewrites = oneFile && !!earlier;
  let publication: Publication = existing ? "replace" : "create";
  if (request.target.mode === "append" && !oneFile) publication = "add";
  return {
    oneFile,
    publication,
    existing: earlier && (() => loadExisting(request, oneFile)),
    rewrites,
    needsFile: !earlier && !partitionNames.length,
    async finish(stage, parts) {
      if (earlier && !parts.length) return;
      if (!oneFile) await addExtras?.(stage, parts);
      if (rewrites) await stage.pin?.();
      if (rewrites) await refuseIfChanged(request, existing!.files[0]);
      await stage.publish();
    },
  };
}
