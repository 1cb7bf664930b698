// Parquet files that cannot be read, and when a table may go on without them.
import { BinaryFileError } from "../base/errors";
import { isS3, sparkPath } from "../base/locations";
import { mapLimited } from "../base/threads/ordered";
import { readFooter, type ParquetFile } from "../formats/parquet/reader";
import { Verdict } from "../scan/reasons";
import { withVerdicts, type Scan } from "../scan/scan";
import { fileAt, type FileIndex } from "../table/fileIndex";
import { allRows, type ReadOptions } from "../table/table";
import { UnreadableFile, type ReadContext } from "./contents";

const DAMAGE = ["CANNOT_READ_FILE_FOOTER", "FAILED_READ_FILE.NO_HINT"];

export interface Footers {
  /** Without the files that were passed over. */
  index: FileIndex;
  /** One for each row of `index`. */
  files: ParquetFile[];
  /** By entry. */
  skipped: Map<number, UnreadableFile>;
}

export function skipNote(path: string, cause: string): string {
  return `Skipped ${path}: ${cause}.`;
}

/** The reason, worded to follow the path. */
function causeIn({ reason }: BinaryFileError, path: string): string {
  const cause = reason.replace(`Cannot read ${path}: `, "").replace(path, "it");
  return cause.replace(/\.$/, "");
}

/** The failure as a reason to leave the file out. Throws `error` if the options do not allow that. */
export async function tolerated(
  error: unknown,
  path: string,
  { options, storages }: ReadContext,
  skipUnreadable = false,
): Promise<UnreadableFile> {
  const { ignoreCorruptFiles, ignoreMissingFiles } = options;
  const mayGoOn = ignoreCorruptFiles || ignoreMissingFiles || skipUnreadable;
  if (!mayGoOn || !(error instanceof BinaryFileError)) throw error;
  const isDamage = DAMAGE.includes(error.errorClass ?? "");
  // A sound file that does not fit the table or the options is not corrupt.
  if (error.errorClass && !isDamage) throw error;
  const storage = await storages(path);
  const missing = await storage.stat(path).then(
    (entry) => !entry,
    () => false,
  );
  // A fault of the connection or the credentials is no reason to drop rows.
  if (isS3(path) && !missing && !isDamage) throw error;
  if (!skipUnreadable && !(missing ? ignoreMissingFiles : ignoreCorruptFiles)) throw error;
  const why = missing ? "it no longer exists" : causeIn(error, path);
  return new UnreadableFile(sparkPath(path), why, missing);
}

export async function readFooters(
  index: FileIndex,
  context: ReadContext,
  signal?: AbortSignal,
): Promise<Footers> {
  const outcomes = await mapLimited(allRows(index.rows.length), 16, (row) => {
    signal?.throwIfAborted();
    const { path } = fileAt(index, row);
    return readFooter(context.storages, path).catch((error) => tolerated(error, path, context));
  });
  const files: ParquetFile[] = [];
  const skipped: Footers["skipped"] = new Map();
  for (const [row, outcome] of outcomes.entries()) {
    if (outcome instanceof UnreadableFile) skipped.set(index.rows[row], outcome);
    else files.push(outcome);
  }
  const rows = index.rows.filter((entry) => !skipped.has(entry));
  return { index: { ...index, rows }, files, skipped };
}

/** The scan that explains the skipped files. A caller that does not list those is told by a note. */
export function withoutSkipped(
  scan: Scan,
  skipped: Footers["skipped"],
  { onSkipped, onNote }: ReadOptions,
): Scan {
  if (!skipped.size) return scan;
  const verdicts = scan.verdicts.slice();
  const causes = new Map(scan.walk.causes);
  for (const [entry, { path, why }] of skipped) {
    verdicts[entry] = Verdict.Unreadable;
    causes.set(entry, why);
    if (!onSkipped) onNote?.(skipNote(path, why));
  }
  return withVerdicts({ ...scan, walk: { ...scan.walk, causes } }, verdicts);
}
