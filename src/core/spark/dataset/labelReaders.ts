// How Spark must be told to read a label file to get our cells.
import { nameOf } from "../../base/locations";
import { everyEntry } from "../../formats/labels/cells";
import { stackColumn } from "../../formats/labels/columns";
import { isObject, jsonText, unpackJson, type Json } from "../../formats/labels/exactJson";
import type { CsvDialect, JsonDialect, LabelFile } from "../../formats/labels/labelFile";
import { withFile } from "../../storage/port/reading";
import type { Storages } from "../../storage/port/storage";
import { allRows } from "../../table/table";
import { isScalar, type DataType } from "../../table/types";
import {
  call,
  cast,
  column,
  schemaText,
  takeName,
  typeText,
  type Expression,
  type Read,
} from "../trees";
import { asWindows1252, isBeyondLatin1 } from "./decoding";
import { unlikeHere } from "./facts";

export const TEXT: DataType = { kind: "string" };
const CORRUPT_RECORD = "_corrupt_record";

/** By the file's columns: the type that each is wanted in. Undefined for one that is not used. */
export type WantedTypes = (DataType | undefined)[];

export interface LabelReader extends Omit<Read, "paths"> {
  /** A column in its wanted type. */
  value(place: number): Expression;
}

function converted(value: Expression, from: DataType, to: DataType): Expression {
  return typeText(from) === typeText(to) ? value : cast(value, typeText(to));
}

/** Decodes a column of text that Spark has read as Latin-1. */
function decoded(value: Expression, file: LabelFile, place: number): Expression {
  const { dialect, columns } = file;
  if (dialect.format === "parquet" || dialect.encoding !== "windows-1252") return value;
  const isPlain = everyEntry<unknown>(
    columns[place].cells,
    (cell) => !isBeyondLatin1(cell as string),
  );
  return isPlain ? value : asWindows1252(value);
}

/** Spark keeps one column name for the lines that it cannot parse. */
function freeingNames({ names }: LabelFile): Read["options"] {
  const reserved = takeName(CORRUPT_RECORD, [...names]);
  return reserved === CORRUPT_RECORD ? {} : { columnNameOfCorruptRecord: reserved };
}

function csvOptions(dialect: CsvDialect, hasMark: boolean): Read["options"] {
  const { header, delimiter, quoted, encoding, padded } = dialect;
  const isWide = encoding.startsWith("UTF-16");
  const multiLine = dialect.multiLine || isWide;
  return {
    ...(header && { header: "true" }),
    ...(delimiter !== "," && { sep: delimiter }),
    ...(quoted ? { escape: '"' } : { quote: "" }),
    ...(isWide && { encoding: hasMark ? "UTF-16" : encoding }),
    ...(encoding === "windows-1252" && { encoding: "ISO-8859-1" }),
    ...(multiLine && { multiLine: "true" }),
    ...(padded && { ignoreLeadingWhiteSpace: "true" }),
    // With multiLine, Spark expects all lines to end as the first does, and would keep a stray CR.
    ...((padded || multiLine) && { ignoreTrailingWhiteSpace: "true" }),
  };
}

function csvReader(
  file: LabelFile,
  dialect: CsvDialect,
  wanted: WantedTypes,
  hasMark: boolean,
): LabelReader {
  if (hasMark && dialect.encoding === "UTF-8" && dialect.multiLine && !dialect.header)
    throw unlikeHere(
      file.path,
      "it has a byte-order mark, cells of several lines and no header",
      "Give it a header",
    );
  const hasCommas = (place: number): boolean => {
    const cells = file.columns[place];
    return cells.form === "text" && cells.decimalMark === ",";
  };
  const readAs = wanted.map((type, place) =>
    type && /^(long|double)$/.test(type.kind) && !hasCommas(place) ? type : TEXT,
  );
  const fields = Array.from({ length: dialect.width }, (_, cell) => {
    const place = dialect.places.indexOf(cell);
    if (place >= 0) return { name: file.names[place], type: readAs[place] };
    return { name: `_unused${cell}`, type: TEXT };
  });
  function value(place: number): Expression {
    const type = wanted[place]!;
    let cell = column(file.names[place]);
    if (type.kind !== "string") {
      if (hasCommas(place)) cell = call("translate", cell, ",", ".");
      return converted(cell, readAs[place], type);
    }
    const isOneLine = (text: unknown): boolean => !(text as string).includes("\n");
    if (dialect.multiLine && !everyEntry<unknown>(file.columns[place].cells, isOneLine))
      cell = call("regexp_replace", cell, "\\r\\n?", "\n");
    return decoded(cell, file, place);
  }
  const options = { ...csvOptions(dialect, hasMark), ...freeingNames(file) };
  return { format: "csv", options, schema: schemaText(fields), value };
}

/** Where a column of mixed values is text, Spark spells fractions, lists and objects in its own way. */
function readsAlike(value: Json, type: DataType): boolean {
  if (value === null) return true;
  if (type.kind === "array")
    return Array.isArray(value) && value.every((item) => readsAlike(item, type.element));
  if (type.kind === "struct")
    return (
      isObject(value) &&
      Object.entries(value).every(([name, item]) => {
        const found = type.fields.find((field) => field.name === name);
        return found && readsAlike(item, found.type);
      })
    );
  if (type.kind !== "string") return isScalar(type);
  const text = jsonText(value);
  return text === value || /^(-?\d+|true|false|\{\}|\[\])$/.test(text);
}

function jsonReader(file: LabelFile, dialect: JsonDialect, wanted: WantedTypes): LabelReader {
  const { encoding, multiLine } = dialect;
  // Spark tells UTF-16 by itself, but only in a file that it reads whole.
  if (encoding === "windows-1252" || (encoding !== "UTF-8" && !multiLine))
    throw unlikeHere(file.path, `it is JSON in the encoding ${encoding}`, "Save it as UTF-8");
  const fields = file.names.flatMap((name, place) => {
    const type = wanted[place];
    if (!type) return [];
    const fits = (cell: unknown): boolean => readsAlike(unpackJson(cell as string), type);
    if (everyEntry<unknown>(file.columns[place].cells, fits)) return [{ name, type }];
    throw unlikeHere(
      file.path,
      `the values of its column ${name} are not all of one shape`,
      "Give that column one type",
    );
  });
  return {
    format: "json",
    options: { ...(multiLine && { multiLine: "true" }), ...freeingNames(file) },
    schema: schemaText(fields),
    value: (place) => column(file.names[place]),
  };
}

function parquetReader(file: LabelFile, wanted: WantedTypes): LabelReader {
  const values = file.names.map((name, place) => {
    const type = wanted[place];
    if (!type) return column(name);
    const own = stackColumn([file], name).type;
    const value = converted(column(name), own, type);
    if (value.kind === "cast" && (!isScalar(own) || !isScalar(type) || own.kind === "timestamp"))
      throw unlikeHere(
        file.path,
        `its column ${name} would have to change from ${typeText(own)} to ${typeText(type)}`,
        "Save it with that type",
      );
    return value;
  });
  return { format: "parquet", options: {}, value: (place) => values[place] };
}

async function startsWithMark(storages: Storages, path: string): Promise<boolean> {
  const start = await withFile(storages, path, (file) => file.read(0, Math.min(file.size, 3)));
  return /^(\xEF\xBB\xBF|\xFF\xFE|\xFE\xFF)/.test(String.fromCharCode(...start));
}

export function refuseHiddenName(path: string): void {
  if (/^[._]|:/.test(nameOf(path)))
    throw unlikeHere(
      path,
      "Spark opens no file whose name starts with _ or . or holds a colon",
      "Rename it",
    );
}

/** Throws if Spark cannot be told. */
export async function labelReader(
  file: LabelFile,
  wanted: WantedTypes,
  storages: Storages,
): Promise<LabelReader> {
  const { path, dialect } = file;
  refuseHiddenName(path);
  if (dialect.unlikeSpark.length)
    throw unlikeHere(path, `it has ${dialect.unlikeSpark.join(" and ")}`, "Save it without that");
  if (dialect.format === "parquet") return parquetReader(file, wanted);
  if (dialect.format === "json") return jsonReader(file, dialect, wanted);
  return csvReader(file, dialect, wanted, await startsWithMark(storages, path));
}

/** A column that is wanted as text, without the spaces that `LabelFile.text` drops. */
export function trimmedValue(file: LabelFile, reader: LabelReader, place: number): Expression {
  const value = reader.value(place);
  if (file.dialect.format === "csv") return value;
  const { at } = stackColumn([file], file.names[place]).vector;
  const isPadded = allRows(file.lineCount).some((line) => {
    const cell = at(line);
    return typeof cell === "string" && cell !== cell.trim();
  });
  return isPadded
    ? call("regexp_replace", value, "(?U)^[\\s\\x{FEFF}]+|[\\s\\x{FEFF}]+$", "")
    : value;
}
