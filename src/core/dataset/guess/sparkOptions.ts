// The reader options that get past an error, or past a result of no rows.
import { BinaryFileError } from "../../base/errors";
import { optionValue, withOptions, type Reading } from "../../base/query";
import { Verdict, type Fix } from "../../scan/reasons";
import type { Scan } from "../../scan/scan";
import { countSkipped, groupSkipped } from "../../scan/skipped";

type Options = Reading["options"];

export interface Adjusted {
  options: Options;
  scan: Scan;
  /** What was set, and why. */
  note?: string;
}

export const RECURSIVE: Fix = {
  label: "Read every file, without partition columns",
  options: { recursiveFileLookup: "true" },
};
const EVERY_PARTITION: Fix = {
  label: "Read every partition",
  options: { ignoreInvalidPartitionPaths: "true" },
};

export const ONLY_PARQUET: Fix = {
  label: "Read only *.parquet",
  options: { pathGlobFilter: "*.parquet" },
};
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
