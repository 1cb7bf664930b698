import { BinaryFileError, withPathInErrors } from "../base/errors";
import { untilAborted } from "../base/threads/abortable";
import { mapLimited } from "../base/threads/ordered";
import { formatCount } from "../base/words";
import { countBetween, withoutMembers, type RowSet } from "../formats/delta/roaring";
import { withoutCards } from "../formats/huggingFace/cardFiles";
import { renumbered, withAllClasses } from "../formats/huggingFace/classNumbers";
import { readColumn, type ParquetFile } from "../formats/parquet/reader";
import { Verdict } from "../scan/reasons";
import type { Scan } from "../scan/scan";
import { safeCast } from "../table/casts";
import { composeTable } from "../table/compose";
import type { FileIndex } from "../table/fileIndex";
import { bytesIn, type Column, type ReadOptions, type Table } from "../table/table";
import { holdsBulk, typeSignature, type Field, type Value } from "../table/types";
import { createChunkCache } from "./chunkCache";
import { BATCH_BYTES, type ReadContext } from "./contents";
import { deltaPartWarnings, refuseWholeTable } from "./deltaParts";
import { fileColumns } from "./fileColumns";
import { readFooters, skipNote, tolerated, withoutSkipped } from "./parquetFailures";
import type { ScannedTable } from "./sourceModule";

const BATCH_ROWS = 65_536;

/** What a log says about its table's files. */
export interface FileRules {
  /** By file: the rows that no longer count. */
  deleted?: (RowSet | undefined)[];
  /** A column of the table as a file names it. */
  stored?(file: ParquetFile, column: Column): Column;
}

interface Group {
  file: number;
  /** Its place in the file. */
  position: number;
  /** How many rows its file stores before it. */
  offset: number;
  /** These two are in the table's rows, so without the deleted ones. */
  firstRow: number;
  rowCount: number;
}

/** The row groups that hold rows, in the table's order. */
function listGroups(files: ParquetFile[], { deleted }: FileRules): Group[] {
  const groups: Group[] = [];
  let firstRow = 0;
  for (const [file, { groupRows }] of files.entries()) {
    const gone = deleted?.[file];
    let offset = 0;
    for (const [position, stored] of groupRows.entries()) {
      const rowCount = stored - (gone ? countBetween(gone, offset, offset + stored) : 0);
      if (rowCount) groups.push({ file, position, offset, firstRow, rowCount });
      firstRow += rowCount;
      offset += stored;
    }
  }
  return groups;
}

function groupOf(groups: Group[], row: number): Group {
  let low = 0;
  let high = groups.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (groups[middle].firstRow <= row) low = middle;
    else high = middle;
  }
  return groups[low];
}

function holdsRow({ firstRow, rowCount }: Group, row: number): boolean {
  return row >= firstRow && row < firstRow + rowCount;
}

async function readChunk(
  { storages, options }: ReadContext,
  file: ParquetFile,
  group: Group,
  column: Column,
  rules: FileRules,
): Promise<Value[]> {
  const { source, type } = rules.stored?.(file, column) ?? column;
  const found = await readColumn(storages, file, group.position, source, options);
  if (!found) return new Array<Value>(group.rowCount).fill(null);
  const cast = safeCast(found.type, type, options.sessionZone);
  if (!cast) {
    const reason = `The column ${column.source.join(".")} is ${typeSignature(found.type)} in ${file.path}, but ${typeSignature(column.type)} in the table.`;
    throw new BinaryFileError(reason, "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH");
  }
  const deleted = rules.deleted?.[group.file];
  const kept = deleted ? withoutMembers(found.values, group.offset, deleted) : found.values;
  const values = await withPathInErrors("read", file.path, async () => kept.map(cast));
  return renumbered(values, file, column);
}

/** Tells of a group that is left out. Throws `error` if that is not allowed, or there is nobody to tell. */
async function skipGroup(
  error: unknown,
  { path, groupRows }: ParquetFile,
  { offset, position }: Group,
  context: ReadContext,
  { onSkipped, onNote, skipUnreadable }: ReadOptions,
): Promise<void> {
  if (!onSkipped && !onNote) throw error;
  const failure = await tolerated(error, path, context, skipUnreadable);
  const range = `${formatCount(offset + 1)} to ${formatCount(offset + groupRows[position])}`;
  const cause = `rows ${range} were left out, as ${failure.why}`;
  if (onSkipped) onSkipped(failure.path, cause);
  else onNote!(skipNote(failure.path, cause));
}

/** The first of `rows`: as many as lie in the group and fit a batch. */
function takeBatch(rows: Uint32Array, group: Group, binaryChunks: Value[][]): Uint32Array {
  let count = 0;
  let bytes = 0;
  while (holdsRow(group, rows[count]) && bytes < BATCH_BYTES && count < BATCH_ROWS) {
    for (const values of binaryChunks) bytes += bytesIn(values[rows[count] - group.firstRow]);
    count++;
  }
  return rows.subarray(0, count);
}

/** The rows of these files. Only the row groups and columns that are asked for are read. */
export function parquetTable(
  index: FileIndex,
  files: ParquetFile[],
  dataFields: Field[],
  context: ReadContext,
  rules: FileRules = {},
): Table {
  const { options } = context;
  const groups = listGroups(files, rules);
  const rowCount = groups.reduce((sum, group) => sum + group.rowCount, 0);
  if (rowCount >= 2 ** 31)
    throw new BinaryFileError(
      `${files[0].path} and the files beside it have more than 2 billion rows. Read them on a cluster.`,
    );

  const cached = createChunkCache();
  function chunkOf(group: Group, column: Column, streaming = false): Promise<Value[]> {
    const read = (): Promise<Value[]> =>
      readChunk(context, files[group.file], group, column, rules);
    return streaming ? read() : cached(JSON.stringify([group.firstRow, column.source]), read);
  }

  const fileOf = (row: number): number => groupOf(groups, row).file;
  return composeTable({
    ...fileColumns(dataFields, index, fileOf),
    fileOf,
    rowCount,
    zone: options.sessionZone,
    files: index,
    rowPerFile: false,
    mayLoseRows: options.ignoreCorruptFiles || options.ignoreMissingFiles,
    async *read(columns, rows, reading) {
      const skipped = new Set<Group>();
      async function chunksOf(group: Group): Promise<Value[][] | undefined> {
        if (skipped.has(group)) return undefined;
        try {
          const chunks = mapLimited(columns, 4, (column) =>
            chunkOf(group, column, reading.streaming),
          );
          return await untilAborted(chunks, reading.signal);
        } catch (error) {
          await skipGroup(error, files[group.file], group, context, reading);
          skipped.add(group);
          return undefined;
        }
      }

      while (rows.length) {
        const group = groupOf(groups, rows[0]);
        const chunks = await chunksOf(group);
        if (!chunks) {
          const next = rows.findIndex((row) => !holdsRow(group, row));
          rows = rows.subarray(next < 0 ? rows.length : next);
          continue;
        }
        const binaryChunks = chunks.filter((_, i) => holdsBulk(columns[i].type));
        while (holdsRow(group, rows[0])) {
          const taken = takeBatch(rows, group, binaryChunks);
          rows = rows.subarray(taken.length);
          const pick = (values: Value[]): Value[] =>
            Array.from(taken, (row) => values[row - group.firstRow]);
          yield { rows: taken, columns: chunks.map(pick) };
        }
      }
    },
  });
}

/** As in Spark, the first file's unless `merge` is set. A column that is all null there has its type from a later file. */
function commonFields([first, ...others]: ParquetFile[], merge: boolean): Field[] {
  const common = [...first.fields];
  const places = new Map(common.map(({ name }, i) => [name.toLowerCase(), i]));
  for (const field of others.flatMap(({ fields }) => fields)) {
    const place = places.get(field.name.toLowerCase());
    if (place !== undefined) {
      if (common[place].type.kind === "void") common[place] = field;
    } else if (merge) {
      places.set(field.name.toLowerCase(), common.length);
      common.push(field);
    }
  }
  return common.map((field) => withAllClasses(field, [first, ...others]));
}

export async function fromScan(
  given: Scan,
  context: ReadContext,
  settings: ReadOptions,
): Promise<ScannedTable> {
  refuseWholeTable(given);
  const listed = withoutCards(given);
  const { files, skipped } = await readFooters(listed.index, context, settings.signal);
  const scan = withoutSkipped(listed, skipped, settings);
  if (!files.length) {
    const [{ base }] = scan.walk.inputs.patterns;
    const [failure] = skipped.values();
    const why = failure ? ` that can be read. ${failure.reason}` : ".";
    const isDeeper = !failure && scan.verdicts.includes(Verdict.Subfolder);
    const hint = isDeeper ? " Its subfolders are read with --auto or recursiveFileLookup." : "";
    throw new BinaryFileError(
      `There is no Parquet file in ${base}${why}${hint}`,
      "UNABLE_TO_INFER_SCHEMA",
    );
  }
  const fields = commonFields(files, context.options.mergeSchema);
  const notes = await deltaPartWarnings(scan, context.storages);
  return { scan, notes, table: parquetTable(scan.index, files, fields, context) };
}
