// Which columns a panel shows, and how their values read.
import { extensionOf, joinPath } from "../../core/base/locations";
import type { Zone } from "../../core/base/time/zone";
import { formatBytes, formatCount } from "../../core/base/words";
import { holdsPictures, isSamples } from "../../core/formats/parquet/daftPictures";
import { classesOf } from "../../core/formats/parquet/features";
import { IMAGE_EXTENSIONS, PREVIEWED_EXTENSIONS } from "../../core/media/kinds";
import { children, findColumn, quoteColumnName, wholeColumn } from "../../core/table/columns";
import { MEDIA } from "../../core/table/mediaField";
import { findPathColumn, plainPath } from "../../core/table/pathVectors";
import type { Column } from "../../core/table/table";
import { formatValue } from "../../core/table/text";
import { holdsBinary, isScalar, typeName, type Field, type Value } from "../../core/table/types";
import type { Cell, ColumnInfo } from "../../protocol/data";
import { isList, itemColumn, itemsOf } from "./lists";

export interface ShownColumn extends ColumnInfo {
  column: Column;
  /** Of a field of `_media`: how the summary counts it. */
  fact?: "values" | "range";
}

/** The names of the columns that the format itself does not give. */
export interface Origins {
  partitions: string[];
  added: string[];
  /** Those that show names in place of class numbers. */
  classes?: string[];
}

const LONGEST_CELL = 2000;

/** A struct is shown field by field if its bytes can then be a thumbnail, or if it holds labels or facts. */
function flatten(column: Column, always: boolean): Column[] {
  const fields =
    always || holdsBinary(column.type) || holdsPictures(column) ? children(column) : [];
  return fields.length ? fields.flatMap((each) => flatten(each, always)) : [column];
}

/** How the content of files with these names looks. Names that mostly lack an extension may be pictures' too. */
export function lookOfFiles(count: number, nameAt: (i: number) => string): ColumnInfo["look"] {
  let images = 0;
  let previewed = 0;
  let bare = 0;
  for (let i = 0; i < count; i++) {
    const extension = extensionOf(nameAt(i));
    if (IMAGE_EXTENSIONS.has(extension)) images++;
    else if (PREVIEWED_EXTENSIONS.has(extension)) previewed++;
    else if (!extension) bare++;
  }
  if (images || previewed) return images === count ? "pictures" : "either";
  return bare * 2 > count ? "either" : "bytes";
}

/** Asking for the metadata of `content` would look at every name. */
function withoutBinaryMetadata(field: Field): Field {
  if (field.type.kind !== "binary") return field;
  return { name: field.name, type: field.type, nullable: field.nullable };
}

/** With `ofFiles`, a binary column sorts by the file's size. */
export function shownColumns(
  schema: Field[],
  origins: Origins,
  binaryLook: ColumnInfo["look"],
  ofFiles: boolean,
): ShownColumn[] {
  const pathColumn = findPathColumn(schema);
  const pathId = pathColumn && quoteColumnName(pathColumn.source);

  const isAdded = ({ source }: Column): boolean => origins.added.includes(source[0]);

  function isSortable(column: Column): boolean {
    if (isScalar(column.type)) return true;
    return isAdded(column) ? isList(column) : ofFiles && column.type.kind === "binary";
  }

  function lookOf(id: string, column: Column): ColumnInfo["look"] {
    const { type } = column;
    if (type.kind === "binary") return isAdded(column) ? "either" : binaryLook;
    if (id === pathId) return "path";
    return /^(byte|short|integer|long|float|double|decimal)$/.test(type.kind) ? "number" : "text";
  }

  return schema
    .map((field) => wholeColumn(withoutBinaryMetadata(field)))
    .flatMap((column) => flatten(column, isAdded(column) || column.name === MEDIA.name))
    .map((column) => {
      const id = quoteColumnName(column.source);
      return {
        id,
        column,
        look: lookOf(id, column),
        title: column.source.join("."),
        type: typeName(column.type),
        partition: origins.partitions.includes(column.source[0]),
        added: isAdded(column),
        classes: origins.classes?.includes(column.source[0]),
        sortable: isSortable(column),
      };
    });
}

/** Draws the lists that are decoded pictures. For a table whose cells can be read one by one. */
export function withDecodedPictures(columns: ShownColumn[], schema: Field[]): ShownColumn[] {
  return columns.map((shown) => {
    const parent = findColumn({ schema }, quoteColumnName(shown.column.source.slice(0, -1)));
    return isSamples(shown.column, parent)
      ? { ...shown, look: "pictures", sortable: false }
      : shown;
  });
}

/** The part that the webview is told. */
export function columnInfo({
  id,
  title,
  type,
  look,
  partition,
  added,
  classes,
  sortable,
}: ShownColumn): ColumnInfo {
  return { id, title, type, look, partition, added, classes, sortable };
}

export function isBinary({ column, look }: ShownColumn): boolean {
  return column.type.kind === "binary" || look === "pictures";
}

export function isFileSize({ source, type }: Column): boolean {
  return type.kind === "long" && /^(length|_metadata\.file_size)$/.test(source.join("."));
}

function isDuration({ source, type }: Column): boolean {
  return type.kind === "double" && source.join(".") === "_media.duration";
}

export function relativeTo(base: string | undefined, path: string): string {
  const prefix = base && joinPath(base, "");
  return prefix && path.startsWith(prefix) ? path.slice(prefix.length) : path;
}

const classNamesOf = new WeakMap<Column, string[] | undefined>();

/** Of a Hugging Face class label. */
function classNames(column: Column): string[] | undefined {
  if (!classNamesOf.has(column)) classNamesOf.set(column, classesOf(column));
  return classNamesOf.get(column);
}

export function readableText(value: Value, column: Column, zone: Zone): string {
  if (value !== null && isFileSize(column)) return formatBytes(Number(value));
  if (value !== null && isDuration(column)) return `${Number(Number(value).toFixed(3))} s`;
  const className = typeof value === "number" && classNames(column)?.[value];
  if (className) return `${className} (${value})`;
  const text = formatValue(value, column.type, zone, LONGEST_CELL);
  if (column.type.kind === "timestamp") return text.replace(/\.\d+$/, "");
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text;
}

export function toCell(
  value: Value,
  { column, look, added }: ShownColumn,
  base: string | undefined,
  zone: Zone,
): Cell {
  if (value === null) return { text: "NULL" };
  if (look === "path")
    return { text: relativeTo(base, plainPath(column, value)), full: value as string };
  const text = readableText(value, column, zone);
  if (isFileSize(column)) return { text, full: `${formatCount(Number(value))} bytes` };
  if (column.type.kind === "timestamp" || isDuration(column))
    return { text, full: formatValue(value, column.type, zone) };
  if (text.length > LONGEST_CELL) return { text, cut: true };
  if (!added || !isList(column)) return { text };
  const item = itemColumn(column);
  return { text, items: itemsOf(value).map((each) => readableText(each, item, zone)) };
}
