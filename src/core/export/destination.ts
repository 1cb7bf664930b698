// What the formats of an export have in common.
import { BinaryFileError } from "../base/errors";
import type { Compression, ExportTarget } from "../base/query";
import type { Zone } from "../base/time/zone";
import { featuresFooter } from "../formats/parquet/features";
import { SPARK_SCHEMA_KEY } from "../formats/parquet/reader";
import { escapePartition, NULL_MARKER } from "../scan/partitionValues";
import type { LoadedQuery } from "../sources/load";
import type { Publication, Stage } from "../storage/port/storage";
import { resolveColumn } from "../table/columns";
import { schemaToJson } from "../table/schemaJson";
import type { Column, Table } from "../table/table";
import { formatValue } from "../table/text";
import {
  isScalar,
  sameName,
  typeName,
  typeSignature,
  type Field,
  type Value,
} from "../table/types";
import type { Layout, WrittenPart } from "./part";

export interface ExportRequest {
  loaded: LoadedQuery;
  columns: Column[];
  rows: Uint32Array;
  /** Its path is a location, and its compression is settled. */
  target: ExportTarget & { compression: Compression };
  signal?: AbortSignal;
}

export interface NamedPart extends WrittenPart {
  name: string;
  values: Value[];
}

/** A checked plan for writing to one place. Nothing has been written yet. */
export interface Destination {
  layout: Layout;
  partitionBy: Column[];
  oneFile: boolean;
  publication: Publication;
  /** The rows that an append adds to. */
  existing?: () => Promise<Table>;
  /** Whether the new file must carry those rows too. */
  rewrites?: boolean;
  /** Whether the rows need a file even when there are none, to hold the schema. */
  needsFile: boolean;
  partName(values: Value[], index: number, count: number): string;
  /** Makes the staged parts the table. `rows` are those that went into them. */
  finish(stage: Stage, parts: NamedPart[], rows: Uint32Array): Promise<void>;
}

export function sparkLayout(columns: Column[], compression: Compression): Layout {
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

export function partFileName(index: number, id: string, { compression }: Layout): string {
  return `part-${String(index).padStart(5, "0")}-${id}${{ none: "", snappy: ".snappy", gzip: ".gz" }[compression]}.parquet`;
}

export function samePartitioning(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((name, i) => sameName(name, b[i]));
}

export function describePartitioning(names: string[]): string {
  return names.length ? `partitioned by ${names.join(", ")}` : "not partitioned";
}

/** How the export's columns differ from the destination's, whatever their order. */
export function schemaDifferences(ours: Field[], theirs: Field[]): string[] {
  const find = (fields: Field[], name: string): Field | undefined =>
    fields.find((field) => sameName(field.name, name));
  return [
    ...ours.flatMap(({ name, type }) => {
      const other = find(theirs, name);
      if (!other) return [`it has no column ${name}`];
      const same = type.kind === "void" || sameName(typeSignature(type), typeSignature(other.type));
      return same
        ? []
        : [`its column ${name} is ${typeSignature(other.type)}, not ${typeSignature(type)}`];
    }),
    ...theirs
      .filter(({ name }) => !find(ours, name))
      .map(({ name }) => `the export lacks its column ${name}`),
  ];
}

/** The export's columns in the destination's order, spelling and types. */
export function conformTo(theirs: Field[], columns: Column[]): Column[] {
  return theirs.map(({ name, type }) => ({
    ...columns.find((column) => sameName(column.name, name))!,
    name,
    type,
  }));
}
