// The columns that every file format gets from the listing: partitions and `_metadata`.
import { escapeUri, nameOf, sparkPath } from "../base/locations";
import { msToMicros } from "../base/time/timestamps";
import { nestedVector } from "../table/compose";
import { fileAt, type FileIndex } from "../table/fileIndex";
import { codedVector, type Column, type Vector } from "../table/table";
import { field, sameName, type Field, type Value } from "../table/types";

export const METADATA: Field = field(
  "_metadata",
  {
    kind: "struct",
    fields: [
      field("file_path", "string", false),
      field("file_name", "string", false),
      field("file_size", "long", false),
      field("file_block_start", "long", false),
      field("file_block_length", "long", false),
      field("file_modification_time", "timestamp", false),
    ],
  },
  false,
);

export interface FileColumns {
  schema: Field[];
  hidden: Field[];
  partitionColumns: string[];
  listed(column: Column): Vector | undefined;
}

/** A member has its archive's. */
function metadataOf(index: FileIndex, row: number): Value {
  const file = fileAt(index, row);
  const { path, size, time } = file.archive ?? file;
  const uri = escapeUri(sparkPath(path));
  return [uri, nameOf(uri), size, 0, size, msToMicros(time)];
}

/** A partition column that is named like a data column takes its place; the others follow. */
export function fileColumns(
  dataFields: Field[],
  index: FileIndex,
  fileOf: (row: number) => number = (row) => row,
): FileColumns {
  const partitionFields = index.partitions.map(({ field }) => field);
  const schema = dataFields.map(
    (data) => partitionFields.find(({ name }) => sameName(name, data.name)) ?? data,
  );
  schema.push(...partitionFields.filter((field) => !schema.includes(field)));
  const hidden = schema.some(({ name }) => sameName(name, METADATA.name)) ? [] : [METADATA];
  return {
    schema,
    hidden,
    partitionColumns: partitionFields.map(({ name }) => name),
    listed(column) {
      const partition = index.partitions.find(({ field }) => field.name === column.source[0]);
      if (partition)
        return codedVector(
          (row) => index.entries.folderOf[index.rows[fileOf(row)]],
          partition.values,
        );
      if (column.source[0] !== hidden[0]?.name) return undefined;
      const { entries, rows } = index;
      if (column.source[1] === "file_size" && !entries.places)
        return { at: (row) => entries.sizes[rows[fileOf(row)]] };
      if (column.source[1] === "file_modification_time")
        return { at: (row) => msToMicros(entries.times[rows[fileOf(row)]]) };
      return nestedVector(METADATA, column, { at: (row) => metadataOf(index, fileOf(row)) });
    },
  };
}
