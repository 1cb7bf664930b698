import type { AsyncBuffer, FileMetaData, SchemaTree } from "hyparquet";
import { parquetMetadataAsync, parquetSchema } from "hyparquet";
import { mapLimited } from "../../base/threads/ordered";
import type { RebaseModes } from "../../scan/options";
import type { Storages } from "../../storage/port/storage";
import { schemaFromJson } from "../../table/schemaJson";
import { mapItems, sameName, type DataType, type Field, type Value } from "../../table/types";
import { calendarOf } from "./calendars";
import { columnType, fieldsOf } from "./columnTypes";
import { ARROW_SCHEMA_KEY, withPictureShapes } from "./daftPictures";
import { allSlots } from "./decoding/assembly";
import { decodeLeaf } from "./decoding/leaves";
import type { Ranges } from "./decoding/storedPages";
import { columnFailure, footerFailure, OTHER_ROW_COUNT, withParquet } from "./failures";
import { HUGGING_FACE_KEY, withFooterFeatures } from "./features";
import { leavesOf, toDecoded } from "./leafColumns";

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

function asAsyncBuffer(file: Ranges): AsyncBuffer {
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
  return withParquet(
    storages,
    path,
    (file, cause) => footerFailure(file, path, cause),
    async (file) => {
      const metadata = await parquetMetadataAsync(asAsyncBuffer(file), {
        initialFetchSize: 1 << 16,
        geoparquet: false,
      });
      const footer = Object.fromEntries(
        (metadata.key_value_metadata ?? []).map(({ key, value = "" }) => [key, value]),
      );
      const physical = fieldsOf(parquetSchema(metadata));
      const annotated = withSparkMetadata(physical, footer[SPARK_SCHEMA_KEY]);
      const described = withFooterFeatures(annotated, footer[HUGGING_FACE_KEY]);
      const fields = await withPictureShapes(described, footer[ARROW_SCHEMA_KEY]);
      for (const { columns } of metadata.row_groups)
        for (const { meta_data } of columns) delete meta_data?.statistics;
      return {
        path,
        fields,
        groupRows: metadata.row_groups.map(({ num_rows }) => Number(num_rows)),
        footer,
        metadata,
      };
    },
  );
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

/** One column, or one field of a struct, of one row group. Undefined if this file has no such column. */
export async function readColumn(
  storages: Storages,
  parquet: ParquetFile,
  group: number,
  source: string[],
  modes?: RebaseModes,
): Promise<ColumnValues | undefined> {
  const { path, metadata, footer } = parquet;
  const schema = parquetSchema(metadata);
  const branch = prune(schema, source)?.children[0];
  if (!branch) return undefined;
  const top = columnType(branch);
  let values = await withParquet(
    storages,
    path,
    (_, cause) => columnFailure(path, source, cause),
    async (file) => {
      const leaves = leavesOf(
        branch,
        schema,
        metadata.row_groups[group],
        calendarOf(path, footer, modes),
      );
      const decoded = await mapLimited(leaves, 4, (leaf) => decodeLeaf(file, leaf));
      const rows = allSlots(top.assemble(toDecoded(leaves, decoded)));
      if (rows.length !== Number(metadata.row_groups[group].num_rows))
        throw new Error(OTHER_ROW_COUNT);
      return rows as Value[];
    },
  );
  let { type } = top;
  // Pruning left each struct on the way with one field.
  for (let depth = 1; depth < source.length && type.kind === "struct"; depth++) {
    type = type.fields[0].type;
    values = mapItems(values, (struct) => (struct as Value[] | null)?.[0] ?? null);
  }
  return { type, values };
}
