// What reading a label file gives, whatever its format.
import type { DataType, Value } from "../../table/types";

export interface LabelFile {
  path: string;
  /** Distinct in any letter case, trimmed, never empty (`_c3` for a nameless column, as in Spark). */
  names: string[];
  /** The place of a pandas index column, which is no label. It may still be the key. */
  indexColumn?: number;
  lineCount: number;
  /** A cell as a key: its text as written, trimmed; null if empty or not a scalar. */
  text(column: number, line: number): string | null;
  /** Where an editor shows that line, from 1. */
  lineNumber(line: number): number;
  /** What was assumed and is worth telling, such as a code page. */
  notes: string[];
  dialect: Dialect;
  /** One for each name. `stackColumn` gives them their types. */
  columns: LabelColumn[];
}

export interface LabelOptions {
  signal?: AbortSignal;
  /** Reads only about this many first lines, cheaply, for guessing. */
  mostLines?: number;
  /** The first line of a CSV is data; the columns are `_c0`, `_c1`, ... */
  headerless?: boolean;
}

export type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE" | "windows-1252";

/** How a file was read, for telling Spark the same. */
export type Dialect = CsvDialect | JsonDialect | ParquetDialect;

interface AnyDialect {
  /** What Spark's reader would not do with any options, each worded to follow "it has": "a title above the header". */
  unlikeSpark: string[];
}

export interface CsvDialect extends AnyDialect {
  format: "csv";
  encoding: Encoding;
  delimiter: string;
  header: boolean;
  /** Quotes enclose cells and are doubled inside them. If false, they are ordinary characters. */
  quoted: boolean;
  /** Each line is a key, a space, and any text. */
  endsInText: boolean;
  /** Some cell holds a line break. */
  multiLine: boolean;
  /** Some cell had spaces around it. */
  padded: boolean;
  /** Some column has numbers such as `0,5`. */
  decimalComma: boolean;
  /** How many cells a row has, those of columns that were left out included. */
  width: number;
  /** For each name, its place among those cells. */
  places: number[];
}

export interface JsonDialect extends AnyDialect {
  format: "json";
  encoding: Encoding;
  /** The file is one array of objects. */
  multiLine: boolean;
}

export interface ParquetDialect extends AnyDialect {
  format: "parquet";
}

/** A column's cells. With `codes`, equal cells share an entry; without, each line has its own. */
export interface Cells<Entry> {
  entryCount: number;
  entryAt(code: number): Entry;
  codes?: Uint16Array;
}

/** Cells of a CSV, where "" is null. */
export interface TextColumn {
  form: "text";
  cells: Cells<string>;
  /** What starts a fraction here. Undefined if that is ambiguous, so that the column is text. */
  decimalMark?: "." | ",";
}

/** Cells as `packJson` writes them. */
export interface JsonColumn {
  form: "json";
  cells: Cells<string>;
}

export interface TypedColumn {
  form: "typed";
  cells: Cells<Value>;
  type: DataType;
}

export type LabelColumn = TextColumn | JsonColumn | TypedColumn;
