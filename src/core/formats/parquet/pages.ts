// Version 1 data pages: where a column is cut, and the header and levels that come before the values.
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import type { List, NumberList, Value } from "../../table/types";
import type { Leaf, Shredded } from "./schema";

const PAGE_BYTES = 1 << 20;

const NUMBER_LISTS: Record<string, new (length: number) => NumberList> = {
  INT32: Int32Array,
  FLOAT: Float32Array,
};

type Levels = number[] | Uint8Array;

export interface Page {
  values: List;
  rowCount: number;
  levelCount: number;
  /** Absent for a top-level column without nulls, whose levels are all alike. */
  levels?: { definitions: Levels; repetitions: Levels };
}

/** Thrift's compact marks for the next field, if it is a 32-bit number, and for a struct two fields on. */
const THRIFT = { nextInteger: 0x15, structAfterGap: 0x2c, endOfStruct: 0 };
const DATA_PAGE = 0;
const PLAIN = 0;
const RLE = 3;

/** None is negative, so its zigzag form is its double. */
function writeIntegerFields(writer: ByteWriter, values: number[]): void {
  for (const value of values) {
    writer.appendUint8(THRIFT.nextInteger);
    writer.appendVarInt(value * 2);
  }
}

/** A `PageHeader` and its `DataPageHeader`. The library's general encoder costs a short export a twentieth of its time. */
export function pageHeader(levelCount: number, rawSize: number, storedSize: number): Uint8Array {
  const writer = new ByteWriter(64);
  writeIntegerFields(writer, [DATA_PAGE, rawSize, storedSize]);
  writer.appendUint8(THRIFT.structAfterGap);
  writeIntegerFields(writer, [levelCount, PLAIN, RLE, RLE]);
  writer.appendUint8(THRIFT.endOfStruct);
  writer.appendUint8(THRIFT.endOfStruct);
  return writer.getBytes();
}

/** Without `levels`, all `count` of them are `most`. */
function writeLevels(
  writer: ByteWriter,
  levels: Levels | undefined,
  most: number,
  count: number,
): void {
  // Their size comes first, and is filled in at the end.
  const start = writer.index;
  writer.appendUint32(0);
  if (levels) {
    const bitWidth = 32 - Math.clz32(most);
    writeRleBitPackedHybrid(writer, levels, bitWidth);
  } else {
    // One run: its length, and its value.
    writer.appendVarInt(count * 2);
    writer.appendUint8(most);
  }
  writer.view.setUint32(start, writer.index - start - 4, true);
}

export function encodeLevels(
  { maxDefinition, maxRepetition }: Leaf,
  { levels, levelCount }: Page,
): Uint8Array {
  const writer = new ByteWriter(64);
  if (maxRepetition) writeLevels(writer, levels?.repetitions, maxRepetition, levelCount);
  if (maxDefinition) writeLevels(writer, levels?.definitions, maxDefinition, levelCount);
  return writer.getBytes();
}

function plainSize(value: Value): number {
  return 4 + (value as string | Uint8Array).length;
}

/** Where a page of texts or binaries is full. */
function endOfByteArrays(column: Value[], start: number): number {
  let end = start;
  let bytes = 0;
  while (end < column.length && bytes < PAGE_BYTES) {
    bytes += plainSize(column[end]);
    end++;
  }
  return end;
}

/** For a top-level column without nulls, whose values are its rows. */
function densePage({ element }: Leaf, column: Value[], start: number): Page {
  const end =
    element.type === "BYTE_ARRAY" ? endOfByteArrays(column, start) : start + PAGE_BYTES / 8;
  const values = column.slice(start, end);
  return { values, levelCount: values.length, rowCount: values.length };
}

/** Fills `output` with `singles`, and has `addRun` put in each run at its place among them. */
function interleave<Item, Output extends Record<number, Item>>(
  output: Output,
  singles: Item[],
  { runs }: Shredded,
  place: "afterLevels" | "afterValues",
  addRun: (output: Output, at: number, numbers: NumberList) => void,
): Output {
  let at = 0;
  let next = 0;
  for (const run of runs) {
    while (next < run[place]) output[at++] = singles[next++];
    addRun(output, at, run.numbers);
    at += run.numbers.length;
  }
  while (next < singles.length) output[at++] = singles[next++];
  return output;
}

/** In typed arrays, unless a value is too large for them. */
function withRuns(leaf: Leaf, shredded: Shredded): Pick<Page, "values" | "levels" | "levelCount"> {
  const { values, definitions, repetitions, runs } = shredded;
  const added = runs.reduce((sum, { numbers }) => sum + numbers.length, 0);
  const levelCount = definitions.length + added;
  if (!runs.length) return { values, levels: shredded, levelCount };
  const levelsOf = (singles: number[], most: number): Uint8Array =>
    interleave(
      new Uint8Array(levelCount),
      singles,
      shredded,
      "afterLevels",
      (levels, at, { length }) => levels.fill(most, at, at + length),
    );
  const Values = values.every((value) => typeof value === "number")
    ? (NUMBER_LISTS[leaf.element.type!] ?? Float64Array)
    : Array<Value>;
  return {
    values: interleave<Value, List>(
      new Values(values.length + added),
      values,
      shredded,
      "afterValues",
      (all, at, numbers) => {
        for (let i = 0; i < numbers.length; i++) all[at + i] = numbers[i];
      },
    ),
    levels: {
      definitions: levelsOf(definitions, leaf.maxDefinition),
      repetitions: levelsOf(repetitions, leaf.maxRepetition),
    },
    levelCount,
  };
}

function shreddedPage(leaf: Leaf, column: Value[], start: number): Page {
  const levels: Shredded = { values: [], definitions: [], repetitions: [], runs: [] };
  const { values, runs } = levels;
  let row = start;
  let bytes = 0;
  while (row < column.length && bytes < PAGE_BYTES) {
    const firstAdded = values.length;
    const firstRun = runs.length;
    leaf.shred(column[row], levels, 0);
    for (let i = firstRun; i < runs.length; i++) bytes += 8 * runs[i].numbers.length;
    for (let i = firstAdded; i < values.length; i++)
      bytes += leaf.element.type === "BYTE_ARRAY" ? plainSize(values[i]) : 8;
    row++;
  }
  return { ...withRuns(leaf, levels), rowCount: row - start };
}

/** Cuts one column of a row group into pages of about a megabyte, each of whole rows. */
export function toPages(leaf: Leaf, column: Value[]): Page[] {
  const pageFrom = leaf.path.length === 1 && !column.includes(null) ? densePage : shreddedPage;
  const pages: Page[] = [];
  let row = 0;
  while (row < column.length) {
    const page = pageFrom(leaf, column, row);
    pages.push(page);
    row += page.rowCount;
  }
  return pages;
}
