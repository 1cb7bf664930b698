// Reads a column of text from Parquet, a part of a row group at a time.
// The general reader holds a whole group twice, as bytes and as text, which for a million keys takes 80 MB more.
import { cachedAsyncBuffer, parquetRead, parquetSchema, type AsyncBuffer } from "hyparquet";
import { withFile } from "../../storage/port/reading";
import type { Storages } from "../../storage/port/storage";
import { decompressors } from "../parquet/decompressors";
import type { ParquetFile } from "../parquet/reader";

const LEAST_PART_ROWS = 50_000;
/** Each part decodes the group's dictionary again. */
const MOST_PARTS = 20;

export function isPlainText({ metadata }: ParquetFile, name: string): boolean {
  const { children } = parquetSchema(metadata);
  const { element } = children.find((child) => child.element.name === name)!;
  const isText = element.converted_type === "UTF8" || element.logical_type?.type === "STRING";
  return isText && element.repetition_type !== "REPEATED";
}

/** Reads each range once. */
function bufferOf(storages: Storages, path: string): Promise<AsyncBuffer> {
  async function slice(start: number, end?: number): Promise<ArrayBuffer> {
    const bytes = await withFile(storages, path, (file) => file.read(start, end ?? file.size));
    const isWhole = bytes.length === bytes.buffer.byteLength;
    return (isWhole ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
  }
  return withFile(storages, path, async ({ size }) =>
    cachedAsyncBuffer({ byteLength: size, slice }, { minSize: 0 }),
  );
}

export async function* readStrings(
  storages: Storages,
  { path, metadata }: ParquetFile,
  group: number,
  name: string,
): AsyncGenerator<(string | null)[]> {
  const rowGroup = metadata.row_groups[group];
  const rowCount = Number(rowGroup.num_rows);
  const partRows = Math.max(LEAST_PART_ROWS, Math.ceil(rowCount / MOST_PARTS));
  const file = await bufferOf(storages, path);
  for (let start = 0; start < rowCount; start += partRows) {
    const end = Math.min(rowCount, start + partRows);
    const values = new Array<string | null>(end - start).fill(null);
    await parquetRead({
      file,
      metadata: { ...metadata, num_rows: rowGroup.num_rows, row_groups: [rowGroup] },
      columns: [name],
      compressors: decompressors,
      rowStart: start,
      rowEnd: end,
      onChunk({ rowStart, rowEnd, columnData }) {
        for (let row = Math.max(start, rowStart); row < Math.min(end, rowEnd); row++)
          values[row - start] = (columnData[row - rowStart] as string | undefined) ?? null;
      },
    });
    yield values;
  }
}
