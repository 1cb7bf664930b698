// Files and partition folders as Spark lays them out.
import { BinaryFileError } from "../../base/errors";
import type { Compression } from "../../base/query";
import type { Zone } from "../../base/time/zone";
import { featuresFooter } from "../../formats/parquet/features";
import { SPARK_SCHEMA_KEY } from "../../formats/parquet/reader";
import { escapePartition, NULL_MARKER } from "../../scan/partitionValues";
import { resolveColumn } from "../../table/columns";
import { schemaToJson } from "../../table/schemaJson";
import type { Column } from "../../table/table";
import { formatValue } from "../../table/text";
import { isScalar, sameName, typeName, type Value } from "../../table/types";
import type { PartLayout } from "../parts/part";

export function sparkLayout(columns: Column[], compression: Compression): PartLayout {
  const fields = columns.map(({ name, type, metadata }) => ({
    name,
    type,
    nullable: true,
    metadata,
  }));
  return {
    columns,
    fields,
    compression,
    footer: { [SPARK_SCHEMA_KEY]: schemaToJson(fields), ...featuresFooter(fields) },
  };
}

export function resolvePartitionBy(columns: Column[], names: string[]): Column[] {
  const found = names.map((name) => {
    const column =
      columns.find((each) => sameName(each.name, name)) ?? resolveColumn({ schema: columns }, name);
    if (columns.includes(column) && isScalar(column.type) && column.type.kind !== "void")
      return column;
    throw new BinaryFileError(
      `Cannot partition by ${name} (${typeName(column.type)}): it must be a selected column of a simple type.`,
      "INVALID_PARTITION_COLUMN_DATA_TYPE",
    );
  });
  if (new Set(found).size < found.length)
    throw new BinaryFileError(
      `A column is named twice in: ${names.join(", ")}.`,
      "COLUMN_ALREADY_EXISTS",
    );
  if (found.length === columns.length)
    throw new BinaryFileError(
      "Cannot partition by every column: the files would hold nothing.",
      "ALL_PARTITION_COLUMNS_NOT_ALLOWED",
    );
  return found;
}

/** `year=2024/label=cat/`, escaped as Spark does. */
export function partitionFolders(columns: Column[], values: Value[], zone: Zone): string {
  const escape = (text: string): string => escapePartition(text, process.platform === "win32");
  const textOf = (value: Value, { type }: Column): string =>
    value === null || value === "" ? NULL_MARKER : escape(formatValue(value, type, zone));
  return columns
    .map((column, i) => `${escape(column.name)}=${textOf(values[i], column)}/`)
    .join("");
}

const CODEC_SUFFIXES: Record<Compression, string> = { none: "", snappy: ".snappy", gzip: ".gz" };

export function partNumber(index: number): string {
  return String(index).padStart(5, "0");
}

export function partFileName(index: number, id: string, { compression }: PartLayout): string {
  return `part-${partNumber(index)}-${id}${CODEC_SUFFIXES[compression]}.parquet`;
}
