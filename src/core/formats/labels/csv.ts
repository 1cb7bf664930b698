// Reads a label file of delimited text.
import { plural } from "../../base/words";
import { cellAt, cellsMaker, everyEntry, numberList, type CellsBuilder } from "./cells";
import { mayBeUnquoted, splitRows, type Row, type Syntax } from "./csvRows";
import { findShape, type CsvShape } from "./csvShape";
import { findDecimalMarks } from "./decimalMarks";
import type { Cells, LabelFile, LabelOptions } from "./labelFile";
import { checkLineLength, checkShape, refusal } from "./limits";
import { distinctNames, isIndexName } from "./names";
import { cellsOfList, type SpacedList } from "./spacedList";
import type { TextFile } from "./textFile";

/** A file's rows, before its columns have names. */
interface Grid {
  header: string[];
  columns: Cells<string>[];
  lineNumbers: Uint32Array;
  multiLine: boolean;
  padded: boolean;
  unlikeSpark: Set<string>;
}

class QuoteFault extends Error {
  constructor(readonly row: Row) {
    super(describeQuoteFault(row));
  }
}

function describeQuoteFault({ line, fault, source }: Row): string {
  if (fault === "unclosed") return `line ${line} opens a quote that is never closed`;
  if (source.split("\n", 1)[0].includes('\\"'))
    return `line ${line} has \\" inside a quoted cell. Write a quote there as ""`;
  return `line ${line} has a quote that is not closed at the end of its cell. Close it, or write a quote inside quotes as ""`;
}

/** Trims in place. */
function trimCells({ cells, source }: Row, grid: Pick<Grid, "padded" | "unlikeSpark">): void {
  for (let place = 0; place < cells.length; place++) {
    const cell = cells[place];
    cells[place] = cell.trim();
    if (cells[place].length === cell.length) continue;
    grid.padded = true;
    if (source.includes(`"${cell.replaceAll('"', '""')}"`))
      grid.unlikeSpark.add("spaces at the ends of a quoted cell");
    else if (/^[ \t]*[^\S \t]|[^\S \t][ \t]*$/.test(cell))
      grid.unlikeSpark.add("unusual spaces around a cell");
  }
}

/** Spark would cut the row at every space. */
function regroupCells(row: Row, list: SpacedList, unlikeSpark: Set<string>): void {
  const cells = cellsOfList(row, list);
  if (list.lacksKeyName && row.line === list.firstLine)
    unlikeSpark.add("a header without a name for the key");
  else if (cells.some((cell, place) => cell !== row.cells[place]))
    unlikeSpark.add("spaces that do not each end a cell");
  row.cells = cells;
}

function checkWidth(path: string, { cells, line }: Row, width: number, delimiter: string): void {
  if (cells.length <= width) return;
  const count = cells.findLastIndex(Boolean) + 1;
  if (count <= width) return;
  const cause = `line ${line} has ${count} cells, but the file has ${plural(width, "column")}`;
  const mark = delimiter === "\t" ? "a tab" : `"${delimiter}"`;
  throw refusal(
    path,
    `${cause}. Put quotes around a value that holds ${mark}, or name every column`,
  );
}

async function readGrid(
  text: TextFile,
  shape: CsvShape,
  syntax: Syntax,
  { headerless, mostLines = Infinity }: LabelOptions,
): Promise<Grid> {
  const { path } = text;
  const found = { multiLine: false, padded: false, unlikeSpark: new Set<string>() };
  const lineNumbers = numberList(Uint32Array);
  let header: string[] | undefined;
  let builders: CellsBuilder[] = [];
  let lineCount = 0;

  function addRow(row: Row): void {
    const { line, source } = row;
    if (lineCount >= mostLines && header) return;
    if (row.fault && (line >= shape.firstLine || source.slice(0, -1).includes("\n")))
      throw new QuoteFault(row);
    if (line < shape.firstLine) return;
    checkLineLength(path, line, source.length);
    trimCells(row, found);
    if (!row.cells.some(Boolean)) return;
    if (shape.list) regroupCells(row, shape.list, found.unlikeSpark);
    const { cells } = row;
    found.multiLine ||= source.indexOf("\n") < source.length - 1;
    if (!header) {
      header = headerless ? new Array<string>(shape.width).fill("") : cells;
      checkShape(path, 0, header.length);
      builders = header.map(cellsMaker());
      if (!headerless) return;
    }
    if (cells[0] === header[0] && header.every((name, place) => name === cells[place])) {
      found.unlikeSpark.add("the header again among its rows");
      return;
    }
    checkWidth(path, row, header.length, syntax.delimiter);
    for (let place = 0; place < builders.length; place++) builders[place].add(cells[place] ?? "");
    lineNumbers.add(line);
    lineCount++;
    checkShape(path, lineCount, builders.length);
  }

  const splitter = splitRows(syntax, addRow);
  let endsInMark = false;
  for await (const piece of text.pieces()) {
    splitter.push(piece);
    endsInMark = piece.endsWith("\x1A");
    if (lineCount >= mostLines) break;
    const { line, length } = splitter.pending();
    checkLineLength(path, line, length);
  }
  splitter.end();
  if (endsInMark) found.unlikeSpark.add("a Ctrl-Z at its end");
  found.padded ||= splitter.sawPadding();
  const columns = builders.map((builder) => builder.finish());
  return { ...found, header: header ?? [], columns, lineNumbers: lineNumbers.finish() };
}

async function readEitherWay(
  text: TextFile,
  shape: CsvShape,
  options: LabelOptions,
): Promise<{ grid: Grid; plainQuoteLine?: number }> {
  const { delimiter } = shape;
  try {
    const quoted = !shape.list?.endsInText;
    return { grid: await readGrid(text, shape, { delimiter, quoted }, options) };
  } catch (error) {
    if (!(error instanceof QuoteFault)) throw error;
    if (!mayBeUnquoted(delimiter)) throw refusal(text.path, error.message);
    const grid = await readGrid(text, shape, { delimiter, quoted: false }, options);
    return { grid, plainQuoteLine: error.row.line };
  }
}

/** Each time pandas reads and saves a file, it gains an index. Only the oldest may be the key. */
function countIndexColumns(header: string[]): number {
  const count = header.findIndex((name, place) => !isIndexName(name) && (place || name));
  return Math.max(count, 0);
}

function notesOn(path: string, shape: CsvShape, plainQuoteLine?: number): string[] {
  const notes: string[] = [];
  if (shape.titleLine)
    notes.push(
      `In ${path}, the table starts on line ${shape.firstLine}. What is above it was taken as a title.`,
    );
  if (shape.list?.lacksKeyName)
    notes.push(
      `In ${path}, the header is one name short, so its names start at the second column.`,
    );
  if (plainQuoteLine)
    notes.push(
      `In ${path}, a quote on line ${plainQuoteLine} encloses no cell, so all quotes were read as text.`,
    );
  return notes;
}

export async function readCsv(text: TextFile, options: LabelOptions): Promise<LabelFile> {
  const { path } = text;
  const shape = findShape(text);
  if (!shape) throw refusal(path, "it is empty");
  const { grid, plainQuoteLine } = await readEitherWay(text, shape, options);
  const { header, lineNumbers, unlikeSpark } = grid;
  if (shape.hasSepLine) unlikeSpark.add("a sep= line");
  if (shape.titleLine) unlikeSpark.add("a title or comment above the header");
  // Spark reads such a file whole, and then knows only the first line's ending.
  if ((grid.multiLine || text.encoding().startsWith("UTF-16")) && text.mixesBreaks())
    unlikeSpark.add("a lone CR among other line endings");

  const indexCount = options.headerless ? 0 : countIndexColumns(header);
  const isUsed = (place: number): boolean =>
    Boolean(header[place]) || !everyEntry(grid.columns[place], (cell) => !cell);
  const places = [...header.keys()].filter((place) => place >= indexCount - 1 && isUsed(place));
  const allNames = distinctNames(header);
  const names = places.map((place) => allNames[place]);
  const cells = places.map((place) => grid.columns[place]);
  const { marks, notes } = findDecimalMarks(path, names, cells, shape.delimiter);
  return {
    path,
    names,
    indexColumn: places[0] === indexCount - 1 ? 0 : undefined,
    lineCount: lineNumbers.length,
    text: (column, line) => cellAt(cells[column], line) || null,
    lineNumber: (line) => lineNumbers[line],
    notes: [...text.notes(), ...notesOn(path, shape, plainQuoteLine), ...notes],
    columns: cells.map((cells, column) => ({ form: "text", cells, decimalMark: marks[column] })),
    dialect: {
      format: "csv",
      encoding: text.encoding(),
      delimiter: shape.delimiter,
      header: !options.headerless,
      quoted: !plainQuoteLine && !shape.list?.endsInText,
      endsInText: Boolean(shape.list?.endsInText),
      multiLine: grid.multiLine,
      padded: grid.padded,
      decimalComma: marks.includes(","),
      width: header.length,
      places,
      unlikeSpark: [...unlikeSpark],
    },
  };
}
