import type {
  AsyncBuffer,
  ColumnChunk,
  Compressors,
  FileMetaData,
  SchemaElement,
  SchemaTree,
} from "hyparquet";
import { parquetMetadataAsync, parquetRead, parquetSchema } from "hyparquet";
import {
  BinaryFileError,
  codeOf,
  isCancellation,
  messageOf,
  withPathInErrors,
} from "../../base/errors";
import { withFile } from "../../storage/port/reading";
import type { OpenFile, Storages } from "../../storage/port/storage";
import { schemaFromJson } from "../../table/schemaJson";
import { sameName, type DataType, type Field, type Value } from "../../table/types";
import { columnType, convertNullable, fieldsOf, rawName } from "./columnTypes";
import { HUGGING_FACE_KEY, withFooterFeatures } from "./features";

export const SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";

/** A Parquet file's footer. */
export interface ParquetFile {
  path: string;
  fields: Field[];
  groupRows: number[];
  footer: Record<string, string>;
  metadata: FileMetaData;
}

export interface ColumnValues {
  type: DataType;
  values: Value[];
}

function asAsyncBuffer(file: OpenFile): AsyncBuffer {
  return {
    byteLength: file.size,
    async slice(start, end = file.size) {
      const { buffer, byteOffset, length } = await file.read(start, Math.min(end, file.size));
      return (
        length === buffer.byteLength ? buffer : buffer.slice(byteOffset, byteOffset + length)
      ) as ArrayBuffer;
    },
  };
}

function withParquet<Result>(
  storages: Storages,
  path: string,
  use: (file: OpenFile) => Promise<Result>,
): Promise<Result> {
  return withPathInErrors("read", path, () =>
    withFile(storages, path, use).catch((error: unknown) => {
      if (error instanceof BinaryFileError || codeOf(error) || isCancellation(error)) throw error;
      throw new BinaryFileError(
        `${path} is not a Parquet file, or is damaged (${messageOf(error)}).`,
        "CANNOT_READ_FILE_FOOTER",
      );
    }),
  );
}

/** Spark keeps what Parquet cannot say, such as a column's annotations, in the footer. */
function withSparkMetadata(fields: Field[], json: string | undefined): Field[] {
  try {
    const declared = json ? schemaFromJson(json) : [];
    return fields.map((field) => ({
      ...field,
      metadata: declared.find(({ name }) => name === field.name)?.metadata,
    }));
  } catch {
    // The physical types are enough to read the file.
    return fields;
  }
}

export function readFooter(storages: Storages, path: string): Promise<ParquetFile> {
  return withParquet(storages, path, async (file) => {
    const metadata = await parquetMetadataAsync(asAsyncBuffer(file), {
      initialFetchSize: 1 << 16,
      geoparquet: false,
    });
    const footer = Object.fromEntries(
      (metadata.key_value_metadata ?? []).map(({ key, value = "" }) => [key, value]),
    );
    const physical = fieldsOf(parquetSchema(metadata));
    const annotated = withSparkMetadata(physical, footer[SPARK_SCHEMA_KEY]);
    const fields = withFooterFeatures(annotated, footer[HUGGING_FACE_KEY]);
    for (const { columns } of metadata.row_groups)
      for (const { meta_data } of columns) delete meta_data?.statistics;
    return {
      path,
      fields,
      groupRows: metadata.row_groups.map(({ num_rows }) => Number(num_rows)),
      footer,
      metadata,
    };
  });
}

/** The tree cut down to one branch, through struct fields only; undefined if the file lacks it. */
function prune(node: SchemaTree, [name, ...rest]: string[]): SchemaTree | undefined {
  if (name === undefined) return node;
  const child =
    node.children.find(({ element }) => element.name === name) ??
    node.children.find(({ element }) => sameName(element.name, name));
  const kept = child && prune(child, rest);
  return kept && { ...node, children: [kept] };
}

/** A footer for one branch of one row group, without annotations, so that only its chunks are read, and raw. */
function bareMetadata(metadata: FileMetaData, group: number, root: SchemaTree): FileMetaData {
  const rowGroup = metadata.row_groups[group];
  const chunkOf = new Map(
    rowGroup.columns.map((chunk) => [JSON.stringify(chunk.meta_data?.path_in_schema), chunk]),
  );
  const schema: SchemaElement[] = [];
  const columns: ColumnChunk[] = [];
  const add = ({ element, children, path }: SchemaTree, rawPath: string[]): void => {
    const { type, type_length, repetition_type } = element;
    schema.push({
      name: rawPath.at(-1) ?? "root",
      type,
      type_length,
      repetition_type,
      num_children: children.length || undefined,
    });
    children.forEach((child, i) => add(child, [...rawPath, rawName(i)]));
    const chunk = children.length ? undefined : chunkOf.get(JSON.stringify(path));
    if (chunk)
      columns.push({
        file_offset: chunk.file_offset,
        meta_data: { ...chunk.meta_data!, path_in_schema: rawPath },
      });
  };
  add(root, []);
  return {
    ...metadata,
    schema,
    num_rows: rowGroup.num_rows,
    row_groups: [{ ...rowGroup, columns }],
  };
}

/** They are loaded only for a codec that hyparquet lacks. */
async function decompressorsFor(chunks: ColumnChunk[]): Promise<Compressors | undefined> {
  const builtIn = chunks.every(({ meta_data }) => /^(UNCOMPRESSED|SNAPPY)$/.test(meta_data!.codec));
  if (builtIn) return undefined;
  const { decompressors } = await import("./decompressors");
  return decompressors;
}

/** One column, or one field of a struct, of one row group. Undefined if this file has no such column. */
export async function readColumn(
  storages: Storages,
  { path, metadata }: ParquetFile,
  group: number,
  source: string[],
): Promise<ColumnValues | undefined> {
  const root = prune(parquetSchema(metadata), source);
  if (!root) return undefined;
  const bare = bareMetadata(metadata, group, root);
  const compressors = await decompressorsFor(bare.row_groups[0].columns);
  const top = columnType(root.children[0]);
  const values = new Array<Value>(Number(bare.num_rows)).fill(null);
  const chunks: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
  await withParquet(storages, path, async (file) => {
    const parsers = { timestampFromNanoseconds: (nanos: bigint) => nanos };
    await parquetRead({
      file: asAsyncBuffer(file),
      metadata: bare,
      compressors,
      parsers,
      utf8: false,
      onChunk: (chunk) => chunks.push(chunk),
    });
    for (const { rowStart, columnData } of chunks) {
      for (let i = 0; i < columnData.length; i++) {
        let value = convertNullable(top, columnData[i]);
        // Pruning left each struct on the way with one field.
        for (let depth = 1; depth < source.length; depth++)
          value = (value as Value[] | null)?.[0] ?? null;
        values[rowStart + i] = value;
      }
    }
  });
  let { type } = top;
  for (let depth = 1; depth < source.length; depth++) {
    if (type.kind === "struct") type = type.fields[0].type;
  }
  return { type, values };
}
