// The layout that the `datasets` library decodes by itself: a struct of bytes and path, declared in the footer.
import { BinaryFileError } from "../../base/errors";
import { nameOf } from "../../base/locations";
import { children } from "../../table/columns";
import { plainPath, requirePathColumn } from "../../table/pathVectors";
import type { Column, Table } from "../../table/table";
import { field, sameName, type Field, type Value } from "../../table/types";
import { featureOf, withFeature } from "../parquet/features";
import { mediaOf } from "./media";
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
}

export interface HuggingFacePlan {
  /** To read: the bytes, the path, and then the others. */
  columns: Column[];
  media: Field;
  outputs: Output[];
}

export function fieldsOf({ media, outputs }: HuggingFacePlan): Field[] {
  return [media, ...outputs.map(({ field }) => field)];
}

export function unusedName(fields: Field[], name: string, otherwise: string): string {
  return fields.some((other) => sameName(other.name, name)) ? otherwise : name;
}

/** Copies every column but the bytes as it is. */
export async function planHuggingFace(
  table: Table,
  columns: Column[],
  rows: Uint32Array,
  mimeType: string | undefined,
): Promise<HuggingFacePlan> {
  const isBytes = ({ type }: Column): boolean => type.kind === "binary";
  const holder = columns.find(
    (column) =>
      isBytes(column) || children(column).some((child) => child.name === "bytes" && isBytes(child)),
  );
  if (!holder)
    throw new BinaryFileError(
      "A Hugging Face export needs the files' bytes. Select the column content.",
    );
  const declared = MEDIA.find((each) => MEDIA_NAMES[each].feature === featureOf(holder)?._type);
  const media = declared ?? (await mediaOf(table, rows, mimeType));
  const others = columns.filter((column) => column !== holder);
  const bytesAndPath = field(declared ? holder.name : unusedName(others, media, `${media}_file`), {
    kind: "struct",
    fields: [field("bytes", "binary"), field("path", "string")],
  });
  const read = [children(holder).find(isBytes) ?? holder, requirePathColumn(table.schema)];
  return {
    columns: [...read, ...others],
    media: withFeature(bytesAndPath, { _type: MEDIA_NAMES[media].feature }),
    outputs: others.map((field, i) => ({ field, from: read.length + i })),
  };
}

/** From the values of `plan.columns` to those of its fields. */
export function toHuggingFace(plan: HuggingFacePlan, columns: Value[][]): Value[][] {
  const [bytes, pathValues] = columns;
  const paths = pathValues.map((path) => plainPath(plan.columns[1], path));
  const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));
  const others = plan.outputs.map(({ from, numbers }) => {
    if (from === undefined) return paths.map(() => null);
    const values = from === "folder" ? paths.map(folderOf) : columns[from];
    return numbers ? values.map((value) => numbers.get(value) ?? null) : values;
  });
  return [bytes.map((value, i) => [value, nameOf(paths[i])]), ...others];
}
