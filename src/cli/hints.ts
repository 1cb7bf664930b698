// The flag that was probably meant, where a command does what it was told and not what was wanted.
import { archiveTypeOf } from "../core/base/archivePaths";
import { BinaryFileError } from "../core/base/errors";
import { READ_FORMATS } from "../core/base/formats";
import { detectReading } from "../core/dataset/guess/tables";
import { Verdict } from "../core/scan/reasons";
import type { Scan } from "../core/scan/scan";
import { countSkipped } from "../core/scan/skipped";
import { entryName } from "../core/table/fileIndex";
import type { AskedQuery } from "./queryFlags";

const NO_TABLE = ["CANNOT_READ_FILE_FOOTER", "UNABLE_TO_INFER_SCHEMA", "DELTA_MISSING_DELTA_TABLE"];
const OTHER_FORMAT = /\.(delta|csv|tsv|jsonl?|arrow|zip|tar)\/?$/i;

function errorClassOf(error: unknown): string {
  return (error instanceof BinaryFileError && error.errorClass) || "";
}

/** Files are left in subfolders, and guessing was not tried. */
export function autoWouldReadMore({ auto, format }: AskedQuery, scan: Scan): boolean {
  return !auto && READ_FORMATS[format].rowPerFile && countSkipped(scan)[Verdict.Subfolder] > 0;
}

/** A table or an archive was read as the files that it is, not as what it holds. */
export function unopenedHint({ auto, format }: AskedQuery, scan: Scan): string | undefined {
  const { entries, rows } = scan.index;
  if (auto || !READ_FORMATS[format].rowPerFile || !rows.length) return undefined;
  if (detectReading(scan.walk, {}).format !== "binaryFile")
    return "Each Parquet file is one row here. Add --auto to read the table that they hold.";
  const isArchive = (entry: number): boolean =>
    ![undefined, "7z"].includes(archiveTypeOf(entryName(entries, entry)));
  if (!scan.options.archives && rows.every(isArchive))
    return "Each archive is one row here. Add --auto or --archives to read its members.";
  return undefined;
}

export function missingColumnHint(
  error: unknown,
  asked: AskedQuery,
  scan: Scan | undefined,
): string | undefined {
  if (!scan || !errorClassOf(error).startsWith("UNRESOLVED_COLUMN")) return undefined;
  return autoWouldReadMore(asked, scan)
    ? "Class folders, splits and label files become columns with --auto."
    : unopenedHint(asked, scan);
}

/** For an export whose input is not the table that `--format` says. */
export function formatHint(error: unknown, { format, dataset }: AskedQuery): string | undefined {
  const tableWasNamed = !READ_FORMATS[format].rowPerFile && !dataset?.hub;
  if (!tableWasNamed || !NO_TABLE.includes(errorClassOf(error))) return undefined;
  return "--format names what is read, and --as what is written.";
}

/** For an export that is Parquet only by default. */
export function destinationHint(destination: string): string | undefined {
  const ending = OTHER_FORMAT.exec(destination)?.[1];
  return ending && `Without --as, an export is Parquet, even if its name ends in .${ending}.`;
}
