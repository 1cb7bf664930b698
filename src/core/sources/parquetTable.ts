import { BinaryFileError } from "../base/errors";
import { mapLimited } from "../base/threads/ordered";
import { withoutCards } from "../formats/huggingFace/cardFiles";
import { renumbered, withAllClasses } from "../formats/huggingFace/classNumbers";
import { readColumn, readFooter, type ParquetFile } from "../formats/parquet/reader";
import type { Scan } from "../scan/scan";
import type { Storages } from "../storage/port/storage";
import { safeCast } from "../table/casts";
import { composeTable } from "../table/compose";
import { fileAt, type FileIndex, type Folder } from "../table/fileIndex";
import { allRows, bytesIn, type Column, type ReadOptions, type Table } from "../table/table";
import { holdsBulk, typeSignature, type Field, type Value } from "../table/types";
import { createChunkCache } from "./chunkCache";
import { BATCH_BYTES, type ReadContext } from "./contents";
import { fileColumns } from "./fileColumns";
import type { ScannedTable } from "./sourceModule";

const BATCH_ROWS = 65_536;

interface Group {
  file: number;
  /** Its place in the file. */
  position: number;
  firstRow: number;
  rowCount: number;
}

export function readFooters(
  index: FileIndex,
  { storages }: ReadContext,
  signal?: AbortSignal,
): Promise<ParquetFile[]> {
  return mapLimited(allRows(index.rows.length), 16, (row) => {
    signal?.throwIfAborted();
    return readFooter(storages, fileAt(index, row).path);
  });
}

/** The row groups that hold rows, in the table's order. */
function listGroups(files: ParquetFile[]): Group[] {
  const groups: Group[] = [];
  let firstRow = 0;
  for (const [file, { groupRows }] of files.entries()) {
    for (const [position, rowCount] of groupRows.entries()) {
      if (rowCount) groups.push({ file, position, firstRow, rowCount });
      firstRow += rowCount;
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
  storages: Storages,
  file: ParquetFile,
  group: Group,
  column: Column,
): Promise<Value[]> {
  const found = await readColumn(storages, file, group.position, column.source);
  if (!found) return new Array<Value>(group.rowCount).fill(null);
  const cast = safeCast(found.type, column.type);
  if (cast) return renumbered(found.values.map(cast), file, column);
  const reason = `The column ${column.source.join(".")} is ${typeSignature(found.type)} in ${file.path}, but ${typeSignature(column.type)} in the table.`;
  throw new BinaryFileError(reason, "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH");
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
  { options, storages }: ReadContext,
): Table {
  const groups = listGroups(files);
  const rowCount = groups.reduce((sum, group) => sum + group.rowCount, 0);
  if (rowCount >= 2 ** 31)
    throw new BinaryFileError(
      `${files[0].path} and the files beside it have more than 2 billion rows. Read them on a cluster.`,
    );

  const cached = createChunkCache();
  function chunkOf(group: Group, column: Column, streaming = false): Promise<Value[]> {
    const read = (): Promise<Value[]> => readChunk(storages, files[group.file], group, column);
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
    async *read(columns, rows, { streaming }) {
      while (rows.length) {
        const group = groupOf(groups, rows[0]);
        const chunks = await mapLimited(columns, 4, (column) => chunkOf(group, column, streaming));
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
  { signal }: ReadOptions,
): Promise<ScannedTable> {
  const scan = withoutCards(given);
  const { index, walk } = scan;
  const files = await readFooters(index, context, signal);
  const [{ base }] = walk.inputs.patterns;
  const holdsLog = ({ path, names }: Folder): boolean =>
    path === base && names.split("/").includes("_delta_log");
  if (walk.entries.folders.some(holdsLog)) {
    throw new BinaryFileError(
      `${base} is a Delta table, whose Parquet files may include replaced rows. Read it with the format delta.`,
    );
  }
  if (!files.length)
    throw new BinaryFileError(`There is no Parquet file in ${base}.`, "UNABLE_TO_INFER_SCHEMA");
  const fields = commonFields(files, context.options.mergeSchema);
  return { scan, table: parquetTable(index, files, fields, context) };
}
