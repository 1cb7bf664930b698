// Cells that hold a decoded picture: the bytes of Spark's `image` struct, and Daft's lists of samples.
import { fixedShapeOf, SHAPE_FIELDS } from "../../core/formats/parquet/daftPictures";
import type { Raster } from "../../core/media/common/raster";
import { findColumn, quoteColumnName } from "../../core/table/columns";
import type { Column, Table } from "../../core/table/table";
import type { Value } from "../../core/table/types";

/** Spark's have blue first. */
export interface Pixels {
  kind: "raster" | "spark-pixels";
  raster: Raster;
}

const SPARK_SHAPE_FIELDS = ["width", "height", "nChannels"];

/** The width, height and channels beside the column, if the table has them. */
export function shapeColumns(table: Table, column: Column): Column[] {
  if (fixedShapeOf(column)) return [];
  const names = column.type.kind === "binary" ? SPARK_SHAPE_FIELDS : SHAPE_FIELDS;
  const parent = column.source.slice(0, -1);
  return names.flatMap((name) => findColumn(table, quoteColumnName([...parent, name])) ?? []);
}

/** `sizes` are the row's values of `shapeColumns`. */
export function cellContent(
  column: Column,
  value: Value,
  sizes: Value[],
): { bytes: Uint8Array; pixels?: Pixels } {
  if (value === null) return { bytes: new Uint8Array(0) };
  const [width, height, channels] = sizes.map(Number);
  const shape = fixedShapeOf(column) ?? { width, height, channels };
  const isList = column.type.kind === "array";
  const data = isList ? new Uint8Array(value as number[]) : (value as Uint8Array);
  const hasChannels = (isList ? [1, 2, 3, 4] : [1, 3, 4]).includes(shape.channels);
  const fits = data.length > 0 && data.length === shape.width * shape.height * shape.channels;
  if (!hasChannels || !fits) return { bytes: data };
  return {
    bytes: data,
    pixels: { kind: isList ? "raster" : "spark-pixels", raster: { ...shape, data } },
  };
}
