// Finds a delimited file's delimiter and header from its first rows.
import { FILE_NAME, isComment, NUMBER } from "./cellKinds";
import { mayBeUnquoted, splitRows, type Row } from "./csvRows";
import { findList, spacesEndKeys, type SpacedList } from "./spacedList";
import type { TextFile } from "./textFile";

const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLE_LINES = 200;
const MOST_ROWS_ABOVE_HEADER = 50;

export interface CsvShape {
  delimiter: string;
  /** The line of the header or, without one, of the first row. */
  firstLine: number;
  /** The most cells that a sampled row has from there on. */
  width: number;
  hasSepLine: boolean;
  /** The first line of the title or comments above the header. */
  titleLine?: number;
  list?: SpacedList;
}

/** The first rows that hold something, with trimmed cells. */
function sampleRows(text: TextFile, delimiter: string, quoted = true): Row[] {
  const { start, isWhole } = text;
  const rows: Row[] = [];
  const splitter = splitRows({ delimiter, quoted }, (row) => {
    const cells = row.cells.map((cell) => cell.trim());
    if (cells.some(Boolean)) rows.push({ ...row, cells });
  });
  const blank = /^\s*/.exec(start)![0].split("\n").length;
  const sample = start.split("\n", blank + SAMPLE_LINES).join("\n");
  splitter.push(sample);
  if ((isWhole && sample === start) || !rows.length) splitter.end();
  if (!rows.some(({ fault }) => fault) || !mayBeUnquoted(delimiter)) return rows;
  // The same mark inside another delimiter's quoted cells leaves quotes in the first cell.
  const unquoted = sampleRows(text, delimiter, false);
  return unquoted.some(({ cells }) => cells[0].includes('"')) ? rows : unquoted;
}

const extentOf = (row: Row): number => row.cells.findLastIndex(Boolean) + 1;

/** A point for each row that it splits. Half a point settles a tie: a key seldom holds another delimiter. */
function scoreOf(sample: Row[]): number {
  const uncommented = sample.filter((row) => !isComment(row));
  const rows = uncommented.length ? uncommented : sample;
  const split = rows.filter(({ cells, fault }) => cells.length > 1 && !fault);
  if (!split.length || (split[0] !== rows[0] && split.length < rows.length / 4)) return 0;
  const hasCleanKeys = split.every(({ cells }) => !/[\t;|,]/.test(cells[0]));
  return split.length + (hasCleanKeys ? 0.5 : 0);
}

/** Undefined if none splits the rows. */
function guessDelimiter(text: TextFile): string | undefined {
  const scores = DELIMITERS.map((delimiter) => scoreOf(sampleRows(text, delimiter)));
  const best = Math.max(...scores);
  return best ? DELIMITERS[scores.indexOf(best)] : undefined;
}

function shapeOfList(text: TextFile, hasOtherDelimiter: boolean): CsvShape | undefined {
  if (/\.(csv|tsv|tab)$/i.test(text.path)) return undefined;
  const plain = sampleRows(text, " ", false);
  if (hasOtherDelimiter && !spacesEndKeys(plain)) return undefined;
  const list = findList(sampleRows(text, " "), plain);
  if (!list) return undefined;
  const { firstLine, width } = list;
  const titleLine = plain[0].line < firstLine ? plain[0].line : undefined;
  return { delimiter: " ", firstLine, width, hasSepLine: false, titleLine, list };
}

/** Whether the row has only words, and one of them stands above a column of `kind`. */
function headsColumnOf(kind: RegExp, row: Row, below: Row[]): boolean {
  if (row.cells.some((cell) => NUMBER.test(cell) || FILE_NAME.test(cell))) return false;
  return row.cells.some((name, place) => {
    const fitting = below.filter(({ cells }) => kind.test(cells[place] ?? ""));
    return name && fitting.length > below.length / 2;
  });
}

/** One cell at the left, above rows that have more. */
function isPlainTitle(row: Row, below: Row[]): boolean {
  if (extentOf(row) > 1 || (FILE_NAME.test(row.cells[0]) && !row.cells[0].includes(" ")))
    return false;
  return below.filter((other) => extentOf(other) > 1).length >= Math.max(1, below.length / 4);
}

/** A comment, unless it is the header itself, as NumPy writes it: `# file,label`. */
function isPlainComment(row: Row, [next, ...below]: Row[]): boolean {
  if (!isComment(row) || !next) return false;
  if (isComment(next)) return !next.cells.some((cell) => FILE_NAME.test(cell) && !/\s/.test(cell));
  if (row.cells.length !== next.cells.length || extentOf(row) < extentOf(next)) return true;
  const isData = next.cells.some((cell) => NUMBER.test(cell) || FILE_NAME.test(cell));
  return !isData && (below.length > 0 || row.cells.length === 1) && /^\S+\s/.test(row.cells[0]);
}

/** Whether this row is evidently the header, though the rows above it have several cells too. */
function isLateHeader(rows: Row[], first: number, place: number): boolean {
  const header = rows[place];
  const below = rows.slice(place + 1);
  const above = rows.slice(first, place);
  const headsFiles = headsColumnOf(FILE_NAME, header, below);
  if (!headsFiles && !headsColumnOf(NUMBER, header, below)) return false;
  if (below.some((row) => extentOf(row) > header.cells.length)) return false;
  const isUsedInFull = below.some((row) => extentOf(row) === extentOf(header));
  if (above.every((row) => extentOf(row) < extentOf(header))) return headsFiles || isUsedInFull;
  // A spreadsheet's merged headings leave gaps.
  const hasHeadings = above.every((row) => row.cells.slice(1, extentOf(row)).includes(""));
  const isSetApart = header.line > rows[place - 1].line + 1;
  const isTight = below[0].line === header.line + 1;
  const holdsData = above.some((row) => row.cells.some((cell) => FILE_NAME.test(cell)));
  if (!headsFiles || holdsData || header.cells.slice(1, extentOf(header)).includes(""))
    return false;
  return hasHeadings || (isSetApart && isTight);
}

function headerPlace(rows: Row[]): number {
  let first = 0;
  while (first < rows.length - 1) {
    const below = rows.slice(first + 1);
    if (!isPlainComment(rows[first], below) && !isPlainTitle(rows[first], below)) break;
    first++;
  }
  const last = Math.min(rows.length - 2, MOST_ROWS_ABOVE_HEADER);
  for (let place = first + 1; place <= last; place++) {
    if (isLateHeader(rows, first, place)) return place;
  }
  return first;
}

/** Undefined if no row holds anything. */
export function findShape(text: TextFile): CsvShape | undefined {
  const declared = /^"?sep=(.)"?[ ,;\t]*(\n|$)/i.exec(text.start)?.[1];
  const evident = declared ?? guessDelimiter(text);
  const listShape = declared ? undefined : shapeOfList(text, Boolean(evident));
  if (listShape) return listShape;
  const delimiter = evident ?? (/\.(tsv|tab)$/i.test(text.path) ? "\t" : ",");
  const rows = sampleRows(text, delimiter).filter(({ line }) => !declared || line > 1);
  if (!rows.length) return undefined;
  const place = headerPlace(rows);
  return {
    delimiter,
    firstLine: rows[place].line,
    width: Math.max(...rows.slice(place).map(({ cells }) => cells.length)),
    hasSepLine: Boolean(declared),
    titleLine: place ? rows[0].line : undefined,
  };
}
