// Which columns a panel shows, and how their values read.
import { joinPath } from "../../core/base/locations";
import type { Zone } from "../../core/base/time/zone";
import { formatBytes, formatCount } from "../../core/base/words";
import { featureOf } from "../../core/formats/parquet/features";
import { children, quoteColumnName, wholeColumn } from "../../core/table/columns";
import { findPathColumn, plainPath } from "../../core/table/pathVectors";
import type { Column } from "../../core/table/table";
import { formatValue } from "../../core/table/text";
import { holdsBinary, isScalar, typeName, type Field, type Value } from "../../core/table/types";
import type { Cell, ColumnInfo } from "../../protocol/data";

export interface ShownColumn extends ColumnInfo {
  column: Column;
}

const LONGEST_CELL = 2000;

/** A struct that holds bytes is shown field by field, so that the bytes can be a thumbnail. */
function flatten(column: Column): Column[] {
  return column.type.kind === "struct" && holdsBinary(column.type)
    ? children(column).flatMap(flatten)
    : [column];
}

/** Asking for the metadata of `content` would look at every name. */
function withoutBinaryMetadata(field: Field): Field {
  if (field.type.kind !== "binary") return field;
  return { name: field.name, type: field.type, nullable: field.nullable };
}

/** With `ofFiles`, a binary column sorts by the file's size. */
export function shownColumns(
  schema: Field[],
  partitions: string[],
  binaryLook: ColumnInfo["look"],
  ofFiles: boolean,
): ShownColumn[] {
  const pathColumn = findPathColumn(schema);
  const pathId = pathColumn && quoteColumnName(pathColumn.source);

  function lookOf(id: string, { type }: Column): ColumnInfo["look"] {
    if (type.kind === "binary") return binaryLook;
    if (id === pathId) return "path";
    return /^(byte|short|integer|long|float|double|decimal)$/.test(type.kind) ? "number" : "text";
  }

  return schema
    .map((field) => wholeColumn(withoutBinaryMetadata(field)))
    .flatMap(flatten)
    .map((column) => {
      const id = quoteColumnName(column.source);
      return {
        id,
        column,
        look: lookOf(id, column),
        title: column.source.join("."),
        type: typeName(column.type),
        partition: partitions.includes(column.source[0]),
        sortable: isScalar(column.type) || (ofFiles && column.type.kind === "binary"),
      };
    });
}

/** The part that the webview is told. */
export function columnInfo({
  id,
  title,
  type,
  look,
  partition,
  sortable,
}: ShownColumn): ColumnInfo {
  return { id, title, type, look, partition, sortable };
}

export function isBinary({ column }: ShownColumn): boolean {
  return column.type.kind === "binary";
}

export function isFileSize({ source, type }: Column): boolean {
  return type.kind === "long" && /^(length|_metadata\.file_size)$/.test(source.join("."));
}

export function relativeTo(base: string | undefined, path: string): string {
  const prefix = base && joinPath(base, "");
  return prefix && path.startsWith(prefix) ? path.slice(prefix.length) : path;
}

const classNamesOf = new WeakMap<Column, string[] | undefined>();

/** Of a Hugging Face class label. */
function classNames(column: Column): string[] | undefined {
  if (!classNamesOf.has(column)) classNamesOf.set(column, featureOf(column)?.names);
  return classNamesOf.get(column);
}

export function readableText(value: Value, column: Column, zone: Zone): string {
  if (value !== null && isFileSize(column)) return formatBytes(Number(value));
  const className = typeof value === "number" && classNames(column)?.[value];
  if (className) return `${className} (${value})`;
  const text = formatValue(value, column.type, zone, LONGEST_CELL);
  if (column.type.kind === "timestamp") return text.replace(/\.\d+$/, "");
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text;
}

export function toCell(
  value: Value,
  { column, look }: ShownColumn,
  base: string | undefined,
  zone: Zone,
): Cell {
  if (value === null) return { text: "NULL" };
  if (look === "path")
    return { text: relativeTo(base, plainPath(column, value)), full: value as string };
  const text = readableText(value, column, zone);
  if (isFileSize(column)) return { text, full: `${formatCount(Number(value))} bytes` };
  return column.type.kind === "timestamp"
    ? { text, full: formatValue(value, column.type, zone) }
    : { text };
}
