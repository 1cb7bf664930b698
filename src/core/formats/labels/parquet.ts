// Reads a label file in Parquet.
import { UTC } from "../../base/time/zone";
import type { Storages } from "../../storage/port/storage";
import { formatValue } from "../../table/text";
import { holdsBinary, isScalar, type Field, type Value } from "../../table/types";
import { readColumn, readFooter, type ParquetFile } from "../parquet/reader";
import { cellAt, cellsMaker, mapCells, type CellsBuilder } from "./cells";
import { packJson, unpackJson } from "./exactJson";
import type { Cells, LabelFile, LabelOptions, TypedColumn } from "./labelFile";
import { checkBytes, checkShape, refusal } from "./limits";
import { distinctNames, indexColumnOf } from "./names";
import { readStrings } from "./parquetStrings";

/** Once decompressed. */
function bytesOf({ metadata }: ParquetFile, fields: Field[], groupCount: number): number {
  const names = new Set(fields.map(({ name }) => name));
  return metadata.row_groups
    .slice(0, groupCount)
    .flatMap(({ columns }) => columns)
    .filter(({ meta_data }) => meta_data && names.has(meta_data.path_in_schema[0]))
    .reduce((sum, { meta_data }) => sum + Number(meta_data!.total_uncompressed_size), 0);
}

/** Hands over a column's values in parts. */
type Parts = (take: (values: Value[]) => void) => Promise<void>;

async function packedStrings(read: Parts, builder: CellsBuilder): Promise<Cells<Value>> {
  await read((values) => {
    for (const value of values) builder.add(packJson(value as string | null));
  });
  return mapCells(builder.finish(), (cell) => unpackJson(cell) as string | null);
}

async function plainValues(read: Parts): Promise<Cells<Value>> {
  const parts: Value[][] = [];
  await read((values) => parts.push(values));
  const all = parts.length === 1 ? parts[0] : parts.flat();
  return { entryCount: all.length, entryAt: (line) => all[line] };
}

function keyAt({ type, cells }: TypedColumn, line: number): string | null {
  const value = cellAt(cells, line);
  return value === null || !isScalar(type) ? null : formatValue(value, type, UTC).trim() || null;
}

/** The kinds of column for which Spark refuses the whole file. */
function typesUnknownToSpark({ metadata }: ParquetFile): string[] {
  const kinds = metadata.schema.flatMap(({ logical_type: logical, converted_type: converted }) => {
    if (logical?.type === "TIMESTAMP" && logical.unit === "NANOS") return "times in nanoseconds";
    if (logical?.type === "TIME" || converted?.startsWith("TIME_")) return "times of day";
    if (logical?.type === "FLOAT16") return "16-bit floats";
    return logical?.type === "UUID" ? "a column of UUIDs" : [];
  });
  return [...new Set(kinds)];
}

export async function readParquet(
  storages: Storages,
  path: string,
  { signal, mostLines = Infinity }: LabelOptions,
): Promise<LabelFile> {
  const file = await readFooter(storages, path);
  const fields = file.fields.filter(({ type }) => !holdsBinary(type));
  if (!fields.length) throw refusal(path, "it has no column but bytes");
  let groupCount = 0;
  let rowCount = 0;
  while (groupCount < file.groupRows.length && rowCount < mostLines)
    rowCount += file.groupRows[groupCount++];
  const lineCount = Math.min(rowCount, mostLines);
  checkShape(path, rowCount, fields.length);
  checkBytes(path, bytesOf(file, fields, groupCount));

  async function readParts({ name, type }: Field, take: (values: Value[]) => void): Promise<void> {
    let wanted = lineCount;
    function takeWanted(values: Value[]): boolean {
      take(values.length > wanted ? values.slice(0, wanted) : values);
      wanted -= values.length;
      return wanted > 0;
    }
    for (let group = 0; group < groupCount && wanted > 0; group++) {
      signal?.throwIfAborted();
      if (!file.groupRows[group]) continue;
      if (type.kind === "string") await readStrings(storages, file, group, name, takeWanted);
      else takeWanted((await readColumn(storages, file, group, [name]))!.values);
    }
  }

  const makeCells = cellsMaker();
  const columns: TypedColumn[] = [];
  for (const field of fields) {
    const { type } = field;
    const read: Parts = (take) => readParts(field, take);
    const cells = await (type.kind === "string"
      ? packedStrings(read, makeCells())
      : plainValues(read));
    columns.push({ form: "typed", type, cells });
  }
  const names = distinctNames(fields.map(({ name }) => name));
  const isRenamed = names.some((name, column) => name !== fields[column].name);
  return {
    path,
    names,
    indexColumn: indexColumnOf(names),
    lineCount,
    text: (column, line) => keyAt(columns[column], line),
    lineNumber: (line) => line + 1,
    notes: file.fields
      .filter(({ type }) => holdsBinary(type))
      .map(
        ({ name }) => `In ${path}, the column ${name} holds bytes, not labels, and was left out.`,
      ),
    columns,
    dialect: {
      format: "parquet",
      unlikeSpark: [
        ...(isRenamed ? ["names that are empty, padded or alike but for their case"] : []),
        ...typesUnknownToSpark(file),
      ],
    },
  };
}
