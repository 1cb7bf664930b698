import { BinaryFileError } from "../base/errors";
import { mapLimited } from "../base/threads/ordered";
import { readColumn, readFooter, type ParquetFile } from "../formats/parquet/reader";
import type { Scan } from "../scan/scan";
import { safeCast } from "../table/casts";
import { composeTable } from "../table/compose";
import { fileAt, type FileIndex } from "../table/fileIndex";
import { allRows, bytesIn, type Column, type ReadOptions, type Table } from "../table/table";
import { holdsBinary, typeSignature, type Field, type Value } from "../table/types";
import { BATCH_BYTES, type ReadContext } from "./contents";
import { fileColumns } from "./fileColumns";

/** Decoded chunks are kept up to this size, so that scrolling reads each row group once. */
const CACHE_BYTES = 192 << 20;
const BATCH_ROWS = 65_536;

interface Group {
  file: number;
  /** Its place in the file. */
  position: number;
  firstRow: number;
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

/** The rows of these files. Only the row groups and columns that are asked for are read. */
export function parquetTable(
  index: FileIndex,
  files: ParquetFile[],
  dataFields: Field[],
  { options, storages }: ReadContext,
): Table {
  const groups: Group[] = [];
  let rowCount = 0;
  files.forEach(({ groupRows }, file) =>
    groupRows.forEach((rows, position) => {
      if (rows) groups.push({ file, position, firstRow: rowCount });
      rowCount += rows;
    }),
  );
  if (rowCount >= 2 ** 31)
    throw new BinaryFileError(
      `${files[0].path} and the files beside it have more than 2 billion rows. Read them on a cluster.`,
    );

  function groupOf(row: number): Group {
    let low = 0;
    for (let high = groups.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (groups[middle].firstRow <= row) low = middle;
      else high = middle;
    }
    return groups[low];
  }

  async function readChunk({ file, position }: Group, column: Column): Promise<Value[]> {
    const found = await readColumn(storages, files[file], position, column.source);
    if (!found) return new Array<Value>(files[file].groupRows[position]).fill(null);
    const cast = safeCast(found.type, column.type);
    if (cast) return found.values.map(cast);
    const reason = `The column ${column.source.join(".")} is ${typeSignature(found.type)} in ${files[file].path}, but ${typeSignature(column.type)} in the table.`;
    throw new BinaryFileError(reason, "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH");
  }

  const cache = new Map<string, { values: Promise<Value[]>; bytes: number }>();
  let cachedBytes = 0;

  async function cachedChunk(group: Group, column: Column): Promise<Value[]> {
    const key = JSON.stringify([group.firstRow, column.source]);
    const chunk = cache.get(key) ?? { values: readChunk(group, column), bytes: 0 };
    cache.delete(key);
    cache.set(key, chunk);
    const values = await chunk.values.catch((error: unknown) => {
      cache.delete(key);
      throw error;
    });
    if (!chunk.bytes && cache.get(key) === chunk) cachedBytes += chunk.bytes = bytesIn(values);
    for (const [oldKey, old] of cache) {
      if (cachedBytes <= CACHE_BYTES || oldKey === key) break;
      cache.delete(oldKey);
      cachedBytes -= old.bytes;
    }
    return values;
  }

  const shared = fileColumns(dataFields, index, (row) => groupOf(row).file);
  return composeTable({
    ...shared,
    rowCount,
    zone: options.sessionZone,
    files: index,
    rowPerFile: false,
    async *read(columns, rows, { streaming }) {
      for (let start = 0; start < rows.length;) {
        const group = groupOf(rows[start]);
        const groupEnd = group.firstRow + files[group.file].groupRows[group.position];
        const inGroup = (at: number): boolean => rows[at] >= group.firstRow && rows[at] < groupEnd;
        const chunks = await mapLimited(columns, 4, (column) =>
          (streaming ? readChunk : cachedChunk)(group, column),
        );
        const heavy = chunks.filter((_, i) => holdsBinary(columns[i].type));
        while (inGroup(start)) {
          let end = start;
          for (
            let bytes = 0;
            inGroup(end) && bytes < BATCH_BYTES && end - start < BATCH_ROWS;
            end++
          ) {
            for (const values of heavy) bytes += bytesIn(values[rows[end] - group.firstRow]);
          }
          const picked = rows.subarray(start, (start = end));
          yield {
            rows: picked,
            columns: chunks.map((values) =>
              Array.from(picked, (row) => values[row - group.firstRow]),
            ),
          };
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
    if (place === undefined && merge) places.set(field.name.toLowerCase(), common.push(field) - 1);
    else if (place !== undefined && common[place].type.kind === "void") common[place] = field;
  }
  return common;
}

export async function scannedParquetTable(
  { index, walk }: Scan,
  context: ReadContext,
  { signal }: ReadOptions,
): Promise<Table> {
  const files = await readFooters(index, context, signal);
  const [{ base }] = walk.inputs.patterns;
  if (
    walk.entries.folders.some(
      ({ path, names }) => path === base && names.split("/").includes("_delta_log"),
    )
  ) {
    throw new BinaryFileError(
      `${base} is a Delta table, whose Parquet files may include replaced rows. Read it with the format delta.`,
    );
  }
  if (!files.length)
    throw new BinaryFileError(`There is no Parquet file in ${base}.`, "UNABLE_TO_INFER_SCHEMA");
  return parquetTable(index, files, commonFields(files, context.options.mergeSchema), context);
}
