// The pages of one leaf column, of either version, as levels and values.
import type { ColumnMetaData, Compressors, Encoding, SchemaElement } from "hyparquet";
import { decompressPage } from "hyparquet/src/datapage.js";
import { snappyUncompress } from "hyparquet/src/snappy.js";
import type { List, NumberList, Value } from "../../../table/types";
import { readStored, type Stored } from "./encodings";
import { reused } from "./reused";
import { readerOf, readOldPacking, readRuns } from "./runs";
import { storedPages, type Ranges, type StoredPage } from "./storedPages";
import { Unsupported } from "./unsupported";

export interface Leaf {
  element: SchemaElement;
  chunk: ColumnMetaData;
  /** The fields from the top down to this one, without the required ones. */
  lineage: SchemaElement[];
  maxDefinition: number;
  maxRepetition: number;
  /** From stored values, where those are not yet the cells'. */
  convert?: (stored: Stored) => List;
  /** What holds its values, if they are numbers in a list. Those are copied out of their pages, which need not last. */
  numbers?: new (length: number) => NumberList;
}

/** It lasts until the next page is read. */
export interface DataPage {
  repetitions: Uint8Array;
  definitions: Uint8Array;
  /** Those that are not null. */
  values: List;
}

interface Sections extends Omit<DataPage, "values"> {
  encoding: Encoding;
  encoded: Uint8Array;
}

type Decompress = (bytes: Uint8Array, size: number) => Uint8Array;

function widthOf(mostLevel: number): number {
  return 32 - Math.clz32(mostLevel);
}

/** Each page takes the place of the last. */
function snappyInPlace(): Decompress {
  const room = reused(Uint8Array);
  return (bytes, size) => {
    const page = room(size);
    snappyUncompress(bytes, page);
    return page;
  };
}

/** The other codecs are loaded only for a file that needs them. */
async function decompressorOf({ chunk: { codec }, numbers }: Leaf): Promise<Decompress> {
  let others: Compressors | undefined;
  if (codec === "SNAPPY" && numbers) others = { SNAPPY: snappyInPlace() };
  else if (codec !== "UNCOMPRESSED" && codec !== "SNAPPY") {
    others = (await import("./decompressors")).decompressors;
    if (!others[codec])
      throw new Unsupported(`pages compressed with ${codec ?? "an unknown codec"}`);
  }
  return (bytes, size) => (size ? decompressPage(bytes, size, codec, others) : new Uint8Array(0));
}

/** In version 1, all is compressed together, and each kind of level follows its size. */
function splitVersion1(
  { header, body }: StoredPage,
  leaf: Leaf,
  decompress: Decompress,
  levels: Omit<DataPage, "values">,
): Sections {
  const { encoding, repetition_level_encoding, definition_level_encoding } =
    header.data_page_header!;
  let rest = decompress(body, header.uncompressed_page_size);
  function takeLevels(most: number, packing: Encoding, output: Uint8Array): void {
    if (!most) return;
    const width = widthOf(most);
    if (packing === "BIT_PACKED") {
      readOldPacking(rest, width, output);
      rest = rest.subarray(Math.ceil((output.length * width) / 8));
    } else {
      const end = 4 + readerOf(rest).view.getUint32(0, true);
      readRuns(rest.subarray(4, end), width, output);
      rest = rest.subarray(end);
    }
  }
  takeLevels(leaf.maxRepetition, repetition_level_encoding, levels.repetitions);
  takeLevels(leaf.maxDefinition, definition_level_encoding, levels.definitions);
  return { ...levels, encoding, encoded: rest };
}

/** In version 2, the header has the levels' sizes, and only the values are compressed. */
function splitVersion2(
  { header, body }: StoredPage,
  leaf: Leaf,
  decompress: Decompress,
  levels: Omit<DataPage, "values">,
): Sections {
  const { encoding, is_compressed, ...sizes } = header.data_page_header_v2!;
  const middle = sizes.repetition_levels_byte_length;
  const end = middle + sizes.definition_levels_byte_length;
  readRuns(body.subarray(0, middle), widthOf(leaf.maxRepetition), levels.repetitions);
  readRuns(body.subarray(middle, end), widthOf(leaf.maxDefinition), levels.definitions);
  const rest = body.subarray(end);
  const encoded = is_compressed ? decompress(rest, header.uncompressed_page_size - end) : rest;
  return { ...levels, encoding, encoded };
}

/** Writers disagree on which nulls a header counts, so the levels decide. */
function countPresent(definitions: Uint8Array, most: number): number {
  let count = 0;
  for (let i = 0; i < definitions.length; i++) if (definitions[i] === most) count++;
  return count;
}

function converted(stored: Stored, { convert }: Leaf): List {
  return convert ? convert(stored) : (stored as List);
}

function lookUp(dictionary: List, indices: Uint32Array, output: List): List {
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >= dictionary.length) throw new Error("a value is not in the dictionary");
    output[i] = dictionary[indices[i]];
  }
  return output;
}

export async function* dataPages(file: Ranges, leaf: Leaf): AsyncGenerator<DataPage> {
  const { chunk, element, numbers } = leaf;
  const decompress = await decompressorOf(leaf);
  const repetitionRoom = reused(Uint8Array);
  const definitionRoom = reused(Uint8Array);
  const indexRoom = reused(Uint32Array);
  const plainRoom = (length: number): List => new Array<Value>(length);
  let valueRoom = plainRoom;
  let dictionary: List = [];

  function valuesOf({ encoding, encoded, definitions }: Sections): List {
    const count = countPresent(definitions, leaf.maxDefinition);
    if (!count || !encoding?.endsWith("_DICTIONARY"))
      return converted(readStored(encoded, encoding, count, element), leaf);
    const indices = readRuns(
      encoded.subarray(1),
      readerOf(encoded).view.getUint8(0),
      indexRoom(count),
    );
    return lookUp(dictionary, indices, valueRoom(count));
  }

  for await (const page of storedPages(file, chunk, !numbers)) {
    const { header, body } = page;
    if (header.type === "DICTIONARY_PAGE") {
      const bytes = decompress(body, header.uncompressed_page_size);
      const count = header.dictionary_page_header!.num_values;
      if (count > bytes.length * 8) throw new Error("a page has no valid header");
      dictionary = converted(readStored(bytes, "PLAIN", count, element), leaf).slice();
      valueRoom = numbers && fitsNumbers(dictionary) ? reused(numbers) : plainRoom;
    } else if (header.type !== "INDEX_PAGE") {
      const count = (header.data_page_header ?? header.data_page_header_v2)!.num_values;
      const levels = { repetitions: repetitionRoom(count), definitions: definitionRoom(count) };
      const split = header.type === "DATA_PAGE" ? splitVersion1 : splitVersion2;
      const sections = split(page, leaf, decompress, levels);
      yield { ...levels, values: valuesOf(sections) };
    }
  }
}

/** A long beyond 53 bits fits no `NumberList`. */
export function fitsNumbers(values: List): boolean {
  return !Array.isArray(values) || values.every((value) => typeof value === "number");
}
