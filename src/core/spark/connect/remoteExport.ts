import { BinaryFileError } from "../../base/errors";
import { READ_FORMATS, type Format } from "../../base/formats";
import { literalPrefix } from "../../base/glob";
import { isWithin } from "../../base/locations";
import { optionValue, withOptions, type ExportTarget, type SaveMode } from "../../base/query";
import { formatBytes, formatCount, plural } from "../../base/words";
import { holdsSource, PART_PATTERN } from "../../export/common/existing";
import type { ExportOptions, ExportProgress, ExportSummary } from "../../export/summary";
import { refusePartialOverwrite } from "../../export/target";
import { field } from "../../table/types";
import { absolutePath, escapePath, type SparkPlan } from "../plan";
import type { Frame, Read } from "../trees";
import { countRows } from "./answers";
import { decodeArrow } from "./arrow";
import type { SparkSession } from "./client";
import type { ExecuteResponse } from "./messages";
import { toRelation } from "./relations";
import { keyValues } from "./treeMessages";

const MODE_NUMBERS: Record<SaveMode, number> = { append: 1, overwrite: 2, error: 3, ignore: 4 };

function barePath(text: string): string {
  return text.replace(/^file:\/+/, "/").replace(/\/+$/, "");
}

/** Whether an input, which is escaped and may be a glob, reads from `destination`. */
function readsFrom(input: string, destination: string): boolean {
  const unescaped = input.replace(/\\(.)/g, "$1");
  const start = barePath(literalPrefix(unescaped) || input);
  const folder = barePath(destination);
  return isWithin(start, folder) || barePath(input) === escapePath(folder);
}

function readsOf({ source, operations }: Pick<Frame, "source" | "operations">): Read[] {
  const others = operations.flatMap((operation) => {
    if (operation.kind === "join") return [operation.other];
    return operation.kind === "union" ? operation.others : [];
  });
  const joined = others.flatMap(readsOf);
  if (source === "oneRow") return joined;
  return [...("name" in source ? readsOf(source) : [source]), ...joined];
}

/** With the label files in Parquet, which may well be parts of an earlier export. */
function inputsOf(plan: SparkPlan): string[] {
  const reads = readsOf({ source: plan, operations: plan.dataset ?? [] });
  return reads.flatMap((read) => (read === plan || read.format === "parquet" ? read.paths : []));
}

/** Spark would delete whatever is there, so the cluster is first asked for one file that is no part of a table. */
async function refuseToReplace(
  session: SparkSession,
  plan: SparkPlan,
  path: string,
  signal?: AbortSignal,
): Promise<void> {
  const source = inputsOf(plan).find((input) => readsFrom(input, path));
  if (source) throw holdsSource(path, source);
  const foreign: SparkPlan = {
    settings: {},
    format: "binaryFile",
    options: { recursiveFileLookup: "true" },
    paths: [escapePath(path)],
    steps: [
      { op: "rlike", column: "path", pattern: `/(?!${PART_PATTERN}\\z)[^/]*\\z` },
      { op: "limit", count: 1 },
    ],
    select: ["path"],
  };
  try {
    const responses = session.execute({ root: toRelation(foreign) }, signal);
    for await (const { arrowBatch } of responses) {
      if (!arrowBatch?.rowCount) continue;
      const [[found]] = decodeArrow(arrowBatch.data, [field("path", "string")], session.zone);
      if (found)
        throw new BinaryFileError(
          `Cannot overwrite ${path}: it holds ${found as string}, which is no part of an earlier export.`,
        );
    }
  } catch (error) {
    if (!(error instanceof BinaryFileError && error.errorClass === "PATH_NOT_FOUND")) throw error;
  }
}

/** A table that is empty only because Spark does not look where its files are must not pass for a good export. */
async function refuseUnreadFiles(
  session: SparkSession,
  plan: SparkPlan,
  signal?: AbortSignal,
): Promise<void> {
  const isRecursive = optionValue(plan.options, "recursiveFileLookup")?.toLowerCase() === "true";
  if (isRecursive || !READ_FORMATS[plan.format as Format].rowPerFile) return;
  const whole: SparkPlan = { ...plan, steps: [], select: undefined };
  const first = toRelation({ ...whole, steps: [{ op: "limit", count: 1 }] });
  if (await countRows(session, first, signal)) return;
  const options = withOptions(plan.options, { recursiveFileLookup: "true" });
  const unread = await countRows(session, toRelation({ ...whole, options }), signal);
  if (unread)
    throw new BinaryFileError(
      `There is no row to export, because Spark does not read the ${plural(unread, "file")} in subfolders of ${plan.paths[0]} or beside its partition folders. Use --layout, or --recursive (the option recursiveFileLookup=true).`,
    );
}

function progressOf({ progress }: ExecuteResponse): ExportProgress | undefined {
  const stages = progress?.stages ?? [];
  const total = (key: keyof (typeof stages)[number]): number =>
    stages.reduce((sum, stage) => sum + (stage[key] ?? 0), 0);
  const tasks = total("tasks");
  if (!tasks) return undefined;
  const done = total("completedTasks");
  const bytes = total("bytesRead");
  return {
    fraction: done / tasks,
    message: `${formatCount(done)} of ${formatCount(tasks)} Spark tasks, ${formatBytes(bytes)} read`,
  };
}

/** The cluster reads and writes; no content passes through this machine. */
export async function exportOnCluster(
  session: SparkSession,
  plan: SparkPlan,
  orderBy: string | undefined,
  target: ExportTarget,
  options: ExportOptions,
): Promise<ExportSummary> {
  if (target.format === "huggingface" || target.onlyNew) {
    throw new BinaryFileError(
      `${target.onlyNew ? "Adding only new files" : "A Hugging Face export"} runs on this machine only, not on a cluster.`,
    );
  }
  refusePartialOverwrite(target, plan.options);
  const started = performance.now();
  const path = absolutePath(target.path);
  await refuseUnreadFiles(session, plan, options.signal);
  if (target.mode === "overwrite") await refuseToReplace(session, plan, path, options.signal);
  const tolerance: SparkPlan["options"] = target.skipUnreadable
    ? { ignoreMissingFiles: "true", ignoreCorruptFiles: "true" }
    : {};
  const write = {
    input: toRelation({ ...plan, options: { ...plan.options, ...tolerance } }, orderBy),
    source: target.format,
    path,
    mode: MODE_NUMBERS[target.mode],
    partitioningColumns: target.partitionBy,
    options: keyValues({
      compression: target.compression ?? "none",
      ...(target.overwriteSchema && { overwriteSchema: "true" }),
    }),
  };
  let fraction = 0;
  const onWait = (message: string): void => options.onProgress?.({ fraction, message });
  for await (const response of session.execute({ command: { write } }, options.signal, onWait)) {
    const progress = progressOf(response);
    if (!progress) continue;
    fraction = progress.fraction;
    options.onProgress?.(progress);
  }
  return {
    path,
    seconds: (performance.now() - started) / 1000,
    skipped: [],
    alreadyThere: 0,
    ignored: false,
  };
}
