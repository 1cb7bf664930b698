// Version 1 data pages: where a column is cut, and the header and levels that come before the values.
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import type { Value } from "../../table/types";
import type { Leaf, Shredded } from "./schema";

const PAGE_BYTES = 1 << 20;

export interface Page {
  values: Value[];
  rowCount: number;
  levelCount: number;
  /** Absent for a top-level column without nulls, whose levels are all alike. */
  levels?: Shredded;
}

export function pageHeader(levelCount: number, rawSize: number, storedSize: number): Uint8Array {
  const writer = new ByteWriter(64);
  writePageHeader(writer, {
    type: "DATA_PAGE",
    uncompressed_page_size: rawSize,
    compressed_page_size: storedSize,
    data_page_header: {
      num_values: levelCount,
      encoding: "PLAIN",
      definition_level_encoding: "RLE",
      repetition_level_encoding: "RLE",
    },
  });
  return writer.getBytes();
}

/** Without `levels`, all `count` of them are `most`. */
function writeLevels(
  writer: ByteWriter,
  levels: number[] | undefined,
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

function shreddedPage(leaf: Leaf, column: Value[], start: number): Page {
  const levels: Shredded = { values: [], definitions: [], repetitions: [] };
  const { values } = levels;
  let row = start;
  let bytes = 0;
  while (row < column.length && bytes < PAGE_BYTES) {
    const firstAdded = values.length;
    leaf.shred(column[row], levels, 0);
    for (let i = firstAdded; i < values.length; i++)
      bytes += leaf.element.type === "BYTE_ARRAY" ? plainSize(values[i]) : 8;
    row++;
  }
  return { values, levels, levelCount: levels.definitions.length, rowCount: row - start };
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
