import { accentForms, globForms } from "../base/accents";
import { BinaryFileError } from "../base/errors";
import { compileGlob, escapeGlob, escapeRegex, translateGlob } from "../base/glob";
import type { Comparison, Filter } from "../base/query";
import type { Zone } from "../base/time/zone";
import { resolveColumn } from "./columns";
import { namesHolding } from "./fileIndex";
import { asLoaded, isLazy } from "./lazy";
import { parseLiteral } from "./literals";
import { compareValues } from "./order";
import { pathVectors } from "./pathVectors";
import { keepReadable } from "./skipping";
import { allRows, keepRows, type Column, type LoadOptions, type Table, type Vector } from "./table";
import { isScalar, typeName, type Value } from "./types";

export type RowTest = (row: number) => boolean;
type RowFilter = Exclude<Filter, { kind: "limit" }>;

const LONGEST_PLAIN_SEARCH = 1000;

const PASSES: Record<Comparison, (order: number) => boolean> = {
  "=": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

/** Reads a filter's text in the column's type. */
export function filterValue(text: string, column: Column, zone: Zone): Value {
  const name = column.source.join(".");
  if (!isScalar(column.type))
    throw new BinaryFileError(
      `The column ${name} is ${typeName(column.type)}, which cannot be compared.`,
    );
  const value = parseLiteral(text, column.type, zone);
  if (value === undefined) {
    throw new BinaryFileError(
      `"${text}" cannot be compared with the column ${name}, which is ${typeName(column.type)}.`,
      "CAST_INVALID_INPUT",
    );
  }
  return value;
}

/** The glob that a search stands for. Text that is not a valid glob is looked for as it is. */
export function searchGlob(text: string): string {
  try {
    if (/[*?]/.test(text) && translateGlob(text)) return text;
  } catch {
    // Half-typed patterns end up here.
  }
  return `*${escapeGlob(text)}*`;
}

async function compileSearch(table: Table, text: string, signal?: AbortSignal): Promise<RowTest> {
  const { name } = await pathVectors(table, signal);
  const glob = searchGlob(text);
  if (!text || glob === text || text.includes("/") || text.length > LONGEST_PLAIN_SEARCH) {
    const tests = await Promise.all(globForms(glob).map((form) => compileGlob(form, true)));
    return (row) => tests.some((matches) => matches(name(row)));
  }
  // The same answer, without trying every length of the two stars.
  const part = new RegExp(accentForms(text).map(escapeRegex).join("|"), "iu");
  if (!table.rowPerFile) return (row) => part.test(name(row));
  const { entries, rows } = table.files;
  const holds = namesHolding(entries, new RegExp(part, "giu"));
  return (row) => holds[rows[row]] === 1;
}

function testValues({ at, coded }: Vector, passes: (value: Value) => boolean): RowTest {
  if (!coded) return (row) => passes(at(row));
  const passing = coded.values.map(passes);
  return (row) => passing[coded.codeAt(row)];
}

function formsOf(value: Value): Value[] {
  return typeof value === "string" ? accentForms(value) : [value];
}

function testMembership(vector: Vector, values: Value[]): RowTest {
  const wanted = new Set(values.flatMap(formsOf));
  return testValues(vector, (value) => wanted.has(value));
}

export async function compileFilter(
  table: Table,
  filter: RowFilter,
  signal?: AbortSignal,
): Promise<RowTest> {
  if (filter.kind === "search") return compileSearch(table, filter.text, signal);
  if (filter.kind === "folder" || filter.kind === "extension") {
    return testMembership((await pathVectors(table, signal))[filter.kind](), filter.values);
  }
  const column = resolveColumn(table, filter.column);
  if (filter.kind === "in") {
    const values = filter.values.map((text) =>
      text === null ? null : filterValue(text, column, table.zone),
    );
    return testMembership(await table.vector(column, signal), values);
  }
  const wanted = filterValue(filter.value, column, table.zone);
  const forms = formsOf(wanted);
  if (forms.length > 1 && (filter.op === "=" || filter.op === "!=")) {
    const equal = filter.op === "=";
    return testValues(
      await table.vector(column, signal),
      (value) => value !== null && forms.includes(value) === equal,
    );
  }
  const passes = PASSES[filter.op];
  return testValues(
    await table.vector(column, signal),
    (value) => value !== null && passes(compareValues(value, wanted)),
  );
}

function needsLoading(table: Table, filter: RowFilter): boolean {
  return "column" in filter && isLazy(table, resolveColumn(table, filter.column));
}

/** The filters that open files come last, and see only the rows that the others kept. */
async function passAll(
  table: Table,
  filters: RowFilter[],
  rows: Uint32Array,
  options: LoadOptions,
): Promise<Uint32Array> {
  const waiting: RowTest[] = [];
  for (const filter of filters) {
    if (needsLoading(table, filter)) waiting.push(await compileFilter(asLoaded(table), filter));
    else if (table.mayLoseRows && (options.onSkipped ?? options.onNote))
      rows = await keepReadable(table, rows, options, (from) =>
        compileFilter(from, filter, options.signal),
      );
    else rows = keepRows(rows, await compileFilter(table, filter, options.signal));
  }
  if (!waiting.length) return rows;
  return waiting.reduce(keepRows, await table.lazy!.load(rows, options));
}

/** Those of `rows` that pass, in the same order. */
export async function filterRows(
  table: Table,
  filters: Filter[] = [],
  options: LoadOptions = {},
  rows = allRows(table.rowCount),
): Promise<Uint32Array> {
  const sinceLimit: RowFilter[] = [];
  for (const filter of filters) {
    if (filter.kind !== "limit") sinceLimit.push(filter);
    else
      rows = (await passAll(table, sinceLimit.splice(0), rows, options)).subarray(0, filter.count);
  }
  return passAll(table, sinceLimit, rows, options);
}
