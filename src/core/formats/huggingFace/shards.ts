// The layout that the `datasets` library decodes by itself: a struct of bytes and path, declared in the footer.
import { BinaryFileError } from "../../base/errors";
import { nameOf } from "../../base/locations";
import { children } from "../../table/columns";
import { findPathColumn, plainPath, requirePathColumn } from "../../table/pathVectors";
import type { Column, Table } from "../../table/table";
import { field, sameName, type Field, type Value } from "../../table/types";
import { featureOf, withFeature } from "../parquet/features";
import { renumber, type Renumbering } from "./classNumbers";
import { mediaInBytes, mediaOf } from "./media";
import { MEDIA, MEDIA_NAMES } from "./mediaNames";

/** The Hub's viewer reads a row group at a time. */
export const HUGGING_FACE_GROUP_ROWS = 100;

/** A column of the shards other than the file itself. */
export interface Output {
  field: Field;
  /** A place in the plan's `columns`, or the file's folder. Without one it is all null. */
  from?: number | "folder";
  /** The class of each value. */
  numbers?: Map<Value, number>;
  /** For a column that has classes already. */
  renumberings?: Renumbering[];
}

export interface HuggingFacePlan {
  /** To read. */
  columns: Column[];
  /** The struct that is made of the first column's bytes. Absent if every column is copied. */
  media?: Field;
  /** The place in `columns` of the path of each row's file. */
  pathAt?: number;
  outputs: Output[];
}

export interface PlanSettings {
  rows: Uint32Array;
  mimeType?: string;
  /** Whether the folder of each row's file is wanted. */
  needsPath?: boolean;
  /** The columns of the shards that an append adds to. */
  existing?: Field[];
}

export function fieldsOf({ media, outputs }: HuggingFacePlan): Field[] {
  return [...(media ? [media] : []), ...outputs.map(({ field }) => field)];
}

export function unusedName(fields: Field[], name: string, otherwise: string): string {
  return fields.some((other) => sameName(other.name, name)) ? otherwise : name;
}

function bytesOf(column: Column): Column | undefined {
  if (column.type.kind === "binary") return column;
  return children(column).find(({ name, type }) => name === "bytes" && type.kind === "binary");
}

/** The column whose bytes have yet to become media. */
function findHolder(table: Table, columns: Column[], existing: Field[] = []): Column | undefined {
  const holders = columns.filter(bytesOf);
  if (!holders.length && table.rowPerFile)
    throw new BinaryFileError(
      "A Hugging Face export needs the files' bytes. Select the column content.",
    );
  const isSettled = (holder: Column): boolean =>
    MEDIA.some((each) => MEDIA_NAMES[each].feature === featureOf(holder)?._type) ||
    existing.some(
      ({ name, type }) => sameName(name, holder.name) && type.kind === holder.type.kind,
    );
  return holders.some(isSettled) ? undefined : holders[0];
}

function copying(read: Column[], copied: Column[]): Pick<HuggingFacePlan, "columns" | "outputs"> {
  const outputs = copied.map((field, i) => ({ field, from: read.length + i }));
  return { columns: [...read, ...copied], outputs };
}

/** Makes the files' bytes a column that `datasets` decodes, and copies every other column as it is. */
export async function planHuggingFace(
  table: Table,
  columns: Column[],
  { rows, mimeType, needsPath, existing }: PlanSettings,
): Promise<HuggingFacePlan> {
  const holder = findHolder(table, columns, existing);
  const path = needsPath ? requirePathColumn(table.schema) : findPathColumn(table.schema);
  const bytes = holder && bytesOf(holder)!;
  const media =
    bytes &&
    (path
      ? await mediaOf(table, rows, mimeType)
      : await mediaInBytes(table, bytes, rows, mimeType));
  if (!media) return needsPath ? { ...copying([path!], columns), pathAt: 0 } : copying([], columns);
  const others = columns.filter((column) => column !== holder);
  const bytesAndPath = field(unusedName(others, media, `${media}_file`), {
    kind: "struct",
    fields: [field("bytes", "binary"), field("path", "string")],
  });
  return {
    ...copying(path ? [bytes, path] : [bytes], others),
    media: withFeature(bytesAndPath, { _type: MEDIA_NAMES[media].feature }),
    pathAt: path && 1,
  };
}

/** Without bytes it is missing, unless it came as a struct that holds it by its path. */
function mediaValues(
  { columns: [holder] }: HuggingFacePlan,
  all: Value[],
  paths: string[],
): Value[] {
  const mayBeByPath = holder.source.length > 1;
  return all.map((bytes, i) => {
    if (bytes !== null) return [bytes, paths[i] ? nameOf(paths[i]) : null];
    return mayBeByPath && paths[i] ? [null, paths[i]] : null;
  });
}

/** From the values of `plan.columns` to those of its fields. */
export function toHuggingFace(plan: HuggingFacePlan, columns: Value[][]): Value[][] {
  const { pathAt } = plan;
  const paths =
    pathAt === undefined
      ? []
      : columns[pathAt].map((path) => plainPath(plan.columns[pathAt], path));
  const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));
  const others = plan.outputs.map(({ field, from, numbers, renumberings = [] }) => {
    if (from === undefined) return columns[0].map(() => null);
    const values = from === "folder" ? paths.map(folderOf) : columns[from];
    if (numbers) return values.map((value) => numbers.get(value) ?? null);
    return renumber(values, field.type, renumberings);
  });
  return plan.media ? [mediaValues(plan, columns[0], paths), ...others] : others;
}
