// Types columns of text: numbers only where no value would change.
import { toInt } from "../../base/integers";
import type { Value } from "../../table/types";
import { everyEntry, mapCells } from "./cells";
import type { Cells, TextColumn, TypedColumn } from "./labelFile";

const WHOLE = /^(0|-?[1-9]\d*)$/;
/** Programs print `1e-05` and `1.5E+03`, but `1e5` may well be an identifier. */
const FRACTION = /^-?(0|[1-9]\d*)(\.\d+|(\.\d+)?[eE]-\d\d?|\.\d+[eE]\+\d\d?)$/;
/** A double holds any number of this many digits. */
const SAFE_DIGITS = 15;
const LONGEST_LONG = "-9223372036854775808".length;

export function isLong(text: string): boolean {
  if (text.length > LONGEST_LONG || !WHOLE.test(text)) return false;
  return text.length <= SAFE_DIGITS || BigInt.asIntN(64, BigInt(text)) === BigInt(text);
}

export function parseLong(text: string): Value {
  return text.length <= SAFE_DIGITS ? Number(text) : toInt(BigInt(text));
}

function significantDigits(text: string): string {
  const digits = text.replace(/[eE].*|\D/g, "");
  return digits.slice(digits.search(/[1-9]|$/), digits.search(/[1-9]0*$/) + 1);
}

function isDouble(text: string): boolean {
  if (!FRACTION.test(text) && !isLong(text)) return false;
  if (text.length <= SAFE_DIGITS || String(Number(text)) === text) return true;
  return significantDigits(text) === significantDigits(Number(text).toExponential());
}

function everyCell(columns: Cells<string>[], test: (cell: string) => boolean): boolean {
  return columns.every((cells) => everyEntry(cells, (cell) => !cell || test(cell)));
}

/** Whether no number is written in two ways, as the versions `1.1` and `1.10` would be. */
function hasOneSpellingEach(columns: Cells<string>[]): boolean {
  const decimalsOf = (cell: string): number =>
    /e/i.test(cell) ? NaN : cell.length - cell.search(/\.|$/);
  let decimals: number | undefined;
  const isUniform = everyCell(columns, (cell) => {
    decimals ??= decimalsOf(cell);
    return decimals === decimalsOf(cell);
  });
  if (isUniform) return true;

  // Of two spellings, one must have a trailing zero or an exponent, so only those are remembered.
  const spellings = new Map<number | string, string>();
  const keyOf = (cell: string): number | string =>
    Object.is(Number(cell), -0) ? "-0" : Number(cell);
  everyCell(columns, (cell) => {
    if (/\.\d*0$|e/i.test(cell)) spellings.set(keyOf(cell), cell);
    return true;
  });
  return (
    !spellings.size || everyCell(columns, (cell) => (spellings.get(keyOf(cell)) ?? cell) === cell)
  );
}

function withPoints({ cells, decimalMark }: TextColumn): Cells<string> {
  return decimalMark === "," ? mapCells(cells, (cell) => cell.replace(",", ".")) : cells;
}

/** Gives all the columns one type. */
export function typeTextColumns(columns: TextColumn[]): TypedColumn[] {
  const typed = (
    kind: "long" | "double" | "string",
    all: Cells<string>[],
    parse: (cell: string) => Value,
  ): TypedColumn[] =>
    all.map((cells) => ({
      form: "typed",
      type: { kind },
      cells: mapCells(cells, (cell) => (cell ? parse(cell) : null)),
    }));
  const written = columns.map(({ cells }) => cells);
  const isEmpty = everyCell(written, () => false);
  if (!isEmpty && columns.every(({ decimalMark }) => decimalMark)) {
    if (everyCell(written, isLong)) return typed("long", written, parseLong);
    const numbers = columns.map(withPoints);

    if (everyCell(numbers, isDouble) && hasOneSpellingEach(numbers))
      return typed("double", numbers, Number);
  }
  return typed("string", written, (cell) => cell);
}
