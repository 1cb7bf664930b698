// Lists whose cells stand between spaces: `a.jpg 3`, aligned columns, or a key and then a sentence.
import { FILE_NAME, isComment, NUMBER } from "./cellKinds";
import type { Row } from "./csvRows";

export interface SpacedList {
  /** The line of the header or, without one, of the first row. */
  firstLine: number;
  width: number;
  /** The first cell is a file's name, which may hold spaces. */
  startsWithName: boolean;
  /** All that follows the key is one cell, quotes included. */
  endsInText: boolean;
  /** The header names every column but the first. */
  lacksKeyName: boolean;
}

const KEY_AND_TEXT = /^(\S+)\s+(.*)$/s;
const NAME_AND_REST = /^(.*?[^\s.]\.[a-z][a-z\d]{1,3})\s+(.*)$/is;

const wordsIn = ({ cells }: Row): string[] => cells.filter(Boolean);
const placeOfName = (row: Row): number => wordsIn(row).findIndex((word) => FILE_NAME.test(word));

function withWholeName(row: Row): string[] {
  const place = placeOfName(row);
  const name = place > 0 && NAME_AND_REST.exec(row.source.trim())?.[1];
  return name ? [name, ...wordsIn(row).slice(place + 1)] : wordsIn(row);
}

/** The cells of a row that was cut at every space and trimmed. */
export function cellsOfList(row: Row, list: SpacedList): string[] {
  if (list.endsInText) return KEY_AND_TEXT.exec(row.source.trim())?.slice(1) ?? wordsIn(row);
  if (list.lacksKeyName && row.line === list.firstLine) return ["_c0", ...wordsIn(row)];
  const words = wordsIn(row);
  const cells = list.startsWithName && words.length > list.width ? withWholeName(row) : words;
  // In a row that is short of cells, two spaces enclose an empty one.
  return cells.length === list.width ? cells : row.cells;
}

/** Drops comments, and a first line that only counts the others. A lone `#file label` is a header. */
function tableRows(sample: Row[]): Row[] {
  const rows = sample.filter((row) => !isComment(row));
  const [first, second] = sample.map(wordsIn);
  const isMarkedHeader =
    sample[1] === rows[0] && first?.[0] !== "#" && first?.length === second?.length;
  if (rows.length && isMarkedHeader) return [sample[0], ...rows];
  return rows.length > 1 && /^\d+$/.test(rows[0].source.trim()) ? rows.slice(1) : rows;
}

function commonWidth(rows: Row[], cellsOf: (row: Row) => string[]): number | undefined {
  const widths = new Set(rows.map((row) => cellsOf(row).findLastIndex(Boolean) + 1));
  const [width] = widths;
  return widths.size === 1 && width > 1 ? width : undefined;
}

/** `my cat.jpg 3` starts with a name, and `train cat.jpg 3` does not. */
function startWithNames(rows: Row[]): boolean {
  const places = new Set(rows.map(placeOfName));
  if (places.has(-1)) return false;
  return places.has(0) || places.size > 1 || rows.every((row) => wordsIn(row)[0].includes("/"));
}

function findColumns(rows: Row[]): SpacedList | undefined {
  const [head] = rows;
  const body = rows.length > 1 ? rows.slice(1) : rows;
  const startsWithName = startWithNames(body);
  const cellsOf = startsWithName ? withWholeName : wordsIn;
  const keyed = rows
    .map(cellsOf)
    .filter((cells) => FILE_NAME.test(cells[0]) || NUMBER.test(cells.at(-1)!));
  if (keyed.length < rows.length / 2) return undefined;

  const list = { firstLine: head.line, startsWithName, endsInText: false, lacksKeyName: false };
  const width = commonWidth(rows, cellsOf) ?? commonWidth(rows, ({ cells }) => cells);
  if (width) return { ...list, width };
  const names = wordsIn(head);
  const isHeader = !names.some((name) => NUMBER.test(name) || FILE_NAME.test(name));
  const isOneShort = names.length > 1 && commonWidth(body, cellsOf) === names.length + 1;
  return isHeader && isOneShort
    ? { ...list, width: names.length + 1, lacksKeyName: true }
    : undefined;
}

/** Told from a list of names that hold spaces: those end in an extension. */
function findKeysAndTexts(rows: Row[]): SpacedList | undefined {
  const isKeyed = (row: Row): boolean => {
    const words = wordsIn(row);
    return FILE_NAME.test(words[0]) || (/\d/.test(words[0]) && placeOfName(row) < 0);
  };
  const body = wordsIn(rows[0]).length === 2 ? rows.slice(1) : rows;
  const withText = rows.filter((row) => wordsIn(row).length > 1);
  if (!body.every(isKeyed) || withText.length <= rows.length / 2) return undefined;
  const firstLine = rows[0].line;
  return { firstLine, width: 2, startsWithName: false, endsInText: true, lacksKeyName: false };
}

/** `quoted` and `plain` are the first rows, cut at every space with and without regard to quotes. */
export function findList(quoted: Row[], plain: Row[]): SpacedList | undefined {
  const [rows, plainRows] = [quoted, plain].map(tableRows);
  if (!rows.length || !plainRows.length) return undefined;
  const columns = rows.some(({ fault }) => fault) ? undefined : findColumns(rows);
  return columns ?? findKeysAndTexts(plainRows);
}

/** Whether a space ends each row's key, so that commas further on belong to a cell. */
export function spacesEndKeys(plain: Row[]): boolean {
  const rows = tableRows(plain);
  const endsAtSpace = (row: Row): boolean =>
    placeOfName(row) === 0 && /^[^\s,;|]+ +[^\s,;|][^\t]*$/.test(row.source.trim());
  return rows.length > 0 && rows.every(endsAtSpace);
}
