// What the panel chooses by itself when a folder is first opened, so that it shows the data unasked.
import { BinaryFileError } from "../../core/base/errors";
import { extensionOf } from "../../core/base/locations";
import { optionValue, withOptions } from "../../core/base/query";
import { Verdict, type Fix } from "../../core/scan/reasons";
import type { Scan } from "../../core/scan/scan";
import { countSkipped, groupSkipped } from "../../core/scan/skipped";
import type { Walk } from "../../core/scan/walkRecord";
import { entryName } from "../../core/table/fileIndex";
import type { Reading } from "../../protocol/state";

type Options = Reading["options"];

export interface Adjusted {
  options: Options;
  scan: Scan;
  /** What was set, and why. */
  note?: string;
}

const RECURSIVE: Fix = {
  label: "Read every file, without partition columns",
  options: { recursiveFileLookup: "true" },
};
const EVERY_PARTITION: Fix = {
  label: "Read every partition",
  options: { ignoreInvalidPartitionPaths: "true" },
};

const ONLY_PARQUET: Fix = {
  label: "Read only *.parquet",
  options: { pathGlobFilter: "*.parquet" },
};
/** What a published dataset has beside its Parquet files. */
const DATASET_PAPERS = /^(README|LICEN[CS]E|dataset_infos?\.json$)/i;

/** The options that get past a failed load, best first. */
export function fixesFor(error: unknown): Fix[] {
  const errorClass = (error instanceof BinaryFileError && error.errorClass) || "";
  if (errorClass === "CANNOT_READ_FILE_FOOTER") return [ONLY_PARQUET];
  if (errorClass === "UNABLE_TO_INFER_SCHEMA") return [RECURSIVE];
  if (errorClass === "CONFLICTING_DIRECTORY_STRUCTURES") return [EVERY_PARTITION, RECURSIVE];
  return /^(CONFLICTING_PARTITION|EMPTY_PARTITION|COLUMN_ALREADY_EXISTS)/.test(errorClass)
    ? [RECURSIVE]
    : [];
}

function fixesForNoRows(scan: Scan): Fix[] {
  const groups = groupSkipped(scan, 0);
  const fixes: Fix[] = [];
  if (groups.some(({ reason }) => reason === "subfolder" || reason === "outside-partitions"))
    fixes.push(RECURSIVE);
  // Cameras name files _DSC0001.JPG, but a leading dot is meant to hide.
  const ofHidden = groups.find(({ reason }) => reason === "hidden")?.fix;
  if (ofHidden?.options.ignoredPathSegmentRegex) fixes.push(ofHidden);
  return fixes;
}

/** Spark's own answer, unless that is no rows or a conflict and one option shows the files. */
export async function adjustOptions(
  given: Options,
  scanWith: (options: Options) => Promise<Scan>,
): Promise<Adjusted> {
  const [plain] = await Promise.allSettled([scanWith(given)]);
  const scanned = plain.status === "fulfilled";
  if (scanned && plain.value.index.rows.length) return { options: given, scan: plain.value };
  const fixes = scanned ? fixesForNoRows(plain.value) : fixesFor(plain.reason);
  for (const fix of fixes) {
    const [[name, value]] = Object.entries(fix.options);
    if (optionValue(given, name) !== undefined) continue;
    const options = withOptions(given, fix.options);
    const scan = await scanWith(options).catch(() => undefined);
    if (!scan?.index.rows.length || countSkipped(scan)[Verdict.OutsidePartitions]) continue;
    const why = scanned
      ? "Spark's defaults read no file here"
      : "Spark's defaults fail on these partition folders";
    return { options, scan, note: `${why}, so ${name} was set to ${value}.` };
  }
  if (!scanned) throw plain.reason;
  return { options: given, scan: plain.value };
}

function isDeltaTable({ entries, inputs: { patterns } }: Walk): boolean {
  const [{ base, glob }] = patterns;
  if (patterns.length > 1 || glob) return false;
  return entries.folders.some(
    ({ path, names }) => path === base && `/${names}/`.includes("/_delta_log/"),
  );
}

/** How to read the walk if it is a Delta or Parquet table. */
function tableReading(walk: Walk): Reading | undefined {
  if (isDeltaTable(walk)) return { format: "delta", options: {} };
  const { entries, order, verdicts } = walk;
  const isFile = (entry: number): boolean => verdicts[entry] === Verdict.Row;
  const isParquet = (entry: number): boolean =>
    extensionOf(entryName(entries, entry)) === "parquet";
  const isOther = (entry: number): boolean => isFile(entry) && !isParquet(entry);
  const isPaper = (entry: number): boolean => DATASET_PAPERS.test(entryName(entries, entry));
  if (order.some((entry) => isOther(entry) && !isPaper(entry))) return undefined;
  if (!order.some((entry) => isFile(entry) && isParquet(entry))) return undefined;
  return {
    format: "parquet",
    options: order.some(isOther) ? withOptions({}, ONLY_PARQUET.options) : {},
  };
}

/** The settings' options are for choosing among raw files. On a table they would lose rows or columns. */
export function detectReading(walk: Walk, options: Options): Reading {
  const table = tableReading(walk);
  if (!table) return { format: "binaryFile", options };
  const general = Object.entries(options).filter(([name]) =>
    /^(spark\.sql\.|timeZone$|anonymous$)/i.test(name),
  );
  return { ...table, options: { ...Object.fromEntries(general), ...table.options } };
}
