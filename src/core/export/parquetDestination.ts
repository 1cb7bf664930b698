// Plain Parquet and Hugging Face shards: one file, or a folder of parts.
import { randomUUID } from "node:crypto";
import { BinaryFileError } from "../base/errors";
import { joinPath } from "../base/locations";
import { planHuggingFace, withExistingLabels } from "../formats/huggingFace/plan";
import {
  featuresFooter,
  HUGGING_FACE_KEY,
  withExistingFeatures,
} from "../formats/parquet/features";
import { readFooter, SPARK_SCHEMA_KEY, type ParquetFile } from "../formats/parquet/reader";
import { unescapePartition } from "../scan/partitionValues";
import { loadQuery } from "../sources/load";
import type { Table } from "../table/table";
import {
  conformTo,
  describePartitioning,
  partFileName,
  partitionFolders,
  resolvePartitionBy,
  samePartitioning,
  schemaDifferences,
  sparkLayout,
  type Destination,
  type ExportRequest,
} from "./destination";
import {
  alreadyExists,
  inspectDestination,
  refuseToReplaceSources,
  type Existing,
} from "./existing";
import type { Layout } from "./part";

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
  if (existing.hasDeltaLog)
    throw new BinaryFileError(
      `${cannot} with plain Parquet: it is a Delta table. Export as Delta instead.`,
    );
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

async function layoutFor(
  { loaded, columns, rows, target }: ExportRequest,
  partitionBy: Destination["partitionBy"],
  earlier: ParquetFile | undefined,
): Promise<Layout> {
  const refuseDifferences = (ours: Layout["fields"]): void => {
    const differences = earlier
      ? [...schemaDifferences(ours, earlier.fields), ...unwritableTypes(earlier)]
      : [];
    if (differences.length)
      throw new BinaryFileError(`Cannot append to ${target.path}: ${differences.join("; ")}.`);
  };
  if (target.format !== "huggingface") {
    const stored = columns.filter((column) => !partitionBy.includes(column));
    refuseDifferences(stored);
    return sparkLayout(
      earlier
        ? withExistingFeatures(conformTo(earlier.fields, stored), earlier.fields, target.path)
        : stored,
      target.compression,
    );
  }
  let plan = await planHuggingFace(
    loaded.table,
    columns,
    rows,
    loaded.options.mimeType,
    target.labelFromFolder,
  );
  refuseDifferences(plan.fields);
  if (earlier) plan = withExistingLabels(plan, earlier.fields);
  const fields = earlier
    ? withExistingFeatures(plan.fields, earlier.fields, target.path)
    : plan.fields;
  return {
    columns: plan.columns,
    fields,
    compression: target.compression,
    footer: featuresFooter(fields),
    huggingFace: plan,
  };
}

/** Undefined if the mode says to leave what is there. */
export async function prepareParquet(request: ExportRequest): Promise<Destination | undefined> {
  const { loaded, columns, target, signal } = request;
  const { path, mode } = target;
  const storage = await loaded.storages(path);
  await storage.recover(path);
  const existing = await inspectDestination(loaded.storages, path, signal);
  if (existing && mode === "ignore") return undefined;
  if (existing) await refuseToTouch(request, existing);

  const earlierPart =
    mode === "append" && existing?.files.some(({ size }) => size)
      ? (existing.parts.find((part) => /\/train-[^/]*$/.test(part)) ?? existing.parts[0])
      : undefined;
  const earlier =
    earlierPart === undefined ? undefined : await readFooter(loaded.storages, earlierPart);
  const earlierNames = earlier && partitionNamesOf(earlier.path, path);
  const partitionNames = target.partitionBy?.length ? target.partitionBy : (earlierNames ?? []);
  if (earlierNames && !samePartitioning(partitionNames, earlierNames)) {
    throw new BinaryFileError(
      `Cannot append to ${path}: it is ${describePartitioning(earlierNames)}, and the export is ${describePartitioning(partitionNames)}.`,
    );
  }
  const sharded = target.format === "huggingface";
  if (sharded && partitionNames.length)
    throw new BinaryFileError(
      "A Hugging Face export cannot be partitioned: datasets does not read column=value folders.",
    );
  const partitionBy = resolvePartitionBy(columns, partitionNames);
  const oneFile =
    mode === "append" && existing
      ? !existing.isFolder
      : /\.parquet$/i.test(path) && !partitionBy.length;
  if (oneFile && earlier && !earlier.footer[sharded ? HUGGING_FACE_KEY : SPARK_SCHEMA_KEY]) {
    throw new BinaryFileError(
      `Cannot append to ${path}: that means rewriting it, and another program wrote it. Export to a folder instead.`,
    );
  }
  const layout = await layoutFor(request, partitionBy, earlier);
  const id = randomUUID();
  // A dataset from the Hub keeps its shards in a subfolder.
  const shardFolder = earlier?.path.slice(joinPath(path, "").length).replace(/[^/]*$/, "") ?? "";
  const digits = (number: number): string => String(number).padStart(5, "0");
  const loadExisting = async (): Promise<Table> =>
    (
      await loadQuery(
        {
          paths: [path],
          literal: true,
          format: "parquet",
          options: oneFile ? { ignoredPathSegmentRegex: "" } : { pathGlobFilter: "*.parquet" },
        },
        { signal },
      )
    ).table;

  return {
    layout,
    partitionBy,
    oneFile,
    publication: mode === "append" && !oneFile ? "add" : existing ? "replace" : "create",
    existing: earlier && loadExisting,
    rewrites: oneFile && !!earlier,
    needsFile: !earlier && !partitionBy.length,
    partName(values, index, count) {
      if (oneFile) return "";
      if (sharded)
        return `${shardFolder}train-${digits(index)}-of-${digits(count)}${mode === "append" ? `-${id.slice(0, 8)}` : ""}.parquet`;
      return (
        partitionFolders(partitionBy, values, loaded.table.zone) + partFileName(index, id, layout)
      );
    },
    async finish(stage, parts) {
      if (earlier && !parts.length) return;
      if (!oneFile && !sharded) await (await stage.create("_SUCCESS")).end();
      const now = oneFile && earlier ? await storage.stat(path) : undefined;
      if (now && (now.time !== existing!.files[0].time || now.size !== existing!.files[0].size)) {
        throw new BinaryFileError(
          `${path} was changed by something else during the export, so nothing was appended.`,
        );
      }
      await stage.publish();
    },
  };
}
