// One typed column out of several label files.
import { UTC } from "../../base/time/zone";
import { safeCast, type Cast } from "../../table/casts";
import { codedVector, type Vector } from "../../table/table";
import { formatValue } from "../../table/text";
import { sameName, type DataType, type Value } from "../../table/types";
import { cellAt, everyEntry, mapCells } from "./cells";
import { typeJsonColumns } from "./jsonTypes";
import type { Cells, LabelColumn, LabelFile, TypedColumn } from "./labelFile";
import { typeTextColumns } from "./numbers";

const TEXT: DataType = { kind: "string" };
const INTEGERS = ["byte", "short", "integer", "long"];

/** The columns of one form are typed together. */
function typeEach(columns: LabelColumn[]): TypedColumn[] {
  const texts = typeTextColumns(columns.filter((column) => column.form === "text"));
  const jsons = typeJsonColumns(columns.filter((column) => column.form === "json"));
  return columns.map((column) => {
    if (column.form === "typed") return column;
    return (column.form === "text" ? texts : jsons).shift()!;
  });
}

function isAllNull({ cells }: TypedColumn): boolean {
  return everyEntry(cells, (value) => value === null);
}

/** `safeCast` would drop the fields that the other struct lacks. */
function keepsFields(from: DataType, to: DataType): boolean {
  if (from.kind === "array" && to.kind === "array") return keepsFields(from.element, to.element);
  if (from.kind !== "struct" || to.kind !== "struct") return true;
  return from.fields.every(({ name, type }) =>
    to.fields.some((other) => sameName(other.name, name) && keepsFields(type, other.type)),
  );
}

function losslessCast(column: TypedColumn, type: DataType): Cast | undefined {
  const same: Cast = (value) => value;
  if (isAllNull(column)) return same;
  if (INTEGERS.includes(column.type.kind) && type.kind === "double")
    return everyEntry(column.cells, (value) => typeof value !== "bigint") ? same : undefined;
  return keepsFields(column.type, type) ? safeCast(column.type, type) : undefined;
}

/** Text as the file has it, where that is known. */
function asText(written: LabelColumn, { type, cells }: TypedColumn): Cells<Value> {
  if (written.form === "text") return mapCells(written.cells, (cell) => cell || null);
  return mapCells(cells, (value) => (value === null ? null : formatValue(value, type, UTC)));
}

/** The first of the columns' types that holds them all, else text. */
function withOneType(columns: LabelColumn[]): { type: DataType; parts: Cells<Value>[] } {
  const typed = typeEach(columns);
  const filled = typed.filter((column) => !isAllNull(column));
  for (const { type } of filled.length ? filled : typed) {
    const casts = typed.map((column) => losslessCast(column, type));
    if (casts.includes(undefined)) continue;
    return { type, parts: typed.map(({ cells }, i) => mapCells(cells, casts[i]!)) };
  }
  return { type: TEXT, parts: typed.map((column, i) => asText(columns[i], column)) };
}

/** The last place in `starts` that is not past the row. */
function partOf(starts: number[], row: number): number {
  let low = 0;
  let high = starts.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= row) low = middle;
    else high = middle;
  }
  return low;
}

function startsOf(counts: number[]): number[] {
  const starts = [0];
  for (const count of counts) starts.push(starts.at(-1)! + count);
  return starts.slice(0, -1);
}

/** A part is undefined where the file lacks the column. */
function stack(parts: (Cells<Value> | undefined)[], lineCounts: number[]): Vector {
  const firstRows = startsOf(lineCounts);
  if (parts.some((cells) => cells && !cells.codes)) {
    return {
      at(row) {
        const part = partOf(firstRows, row);
        return parts[part] ? cellAt(parts[part], row - firstRows[part]) : null;
      },
    };
  }
  const entries = parts.map((cells) =>
    cells ? Array.from({ length: cells.entryCount }, (_, code) => cells.entryAt(code)) : [null],
  );
  const firstCodes = startsOf(entries.map(({ length }) => length));
  const codeAt = (row: number): number => {
    const part = partOf(firstRows, row);
    return firstCodes[part] + (parts[part]?.codes![row - firstRows[part]] ?? 0);
  };
  return codedVector(codeAt, entries.flat());
}

/**
 * One column (by name, in any case) of several files that are one table, typed across them all. The vector's rows are
 * the files' lines one after another; a file that lacks the column gives nulls. It is `coded` where values repeat.
 */
export function stackColumn(files: LabelFile[], name: string): { type: DataType; vector: Vector } {
  const found: (LabelColumn | undefined)[] = files.map(
    ({ names, columns }) => columns[names.findIndex((other) => sameName(other, name))],
  );
  const { type, parts } = withOneType(found.filter((column) => column !== undefined));
  const partsByFile = found.map((column) => column && parts.shift());
  const lineCounts = files.map(({ lineCount }) => lineCount);
  return { type, vector: stack(partsByFile, lineCounts) };
}
