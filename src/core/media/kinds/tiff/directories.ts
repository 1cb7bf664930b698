// The directories of a TIFF or BigTIFF, and the values of their fields.
import { formatCount } from "../../../base/words";
import type { MediaFile } from "../../common/file";
import { Undecodable } from "../../common/raster";

export const Tag = {
  SubfileType: 254,
  Width: 256,
  Height: 257,
  BitsPerSample: 258,
  Compression: 259,
  Photometric: 262,
  FillOrder: 266,
  StripOffsets: 273,
  Orientation: 274,
  SamplesPerPixel: 277,
  RowsPerStrip: 278,
  StripByteCounts: 279,
  Planar: 284,
  T4Options: 292,
  T6Options: 293,
  Predictor: 317,
  ColourMap: 320,
  TileWidth: 322,
  TileHeight: 323,
  TileOffsets: 324,
  TileByteCounts: 325,
  SubDirectories: 330,
  ExtraSamples: 338,
  SampleFormat: 339,
  JpegTables: 347,
  Subsampling: 530,
  Profile: 34675,
  NoData: 42113,
} as const;

export interface Directory {
  littleEndian: boolean;
  /** Whether some field's values lie past the file's end. */
  isCut: boolean;
  has(tag: number): boolean;
  /** Empty for an absent field, as are `numbers`. */
  bytes(tag: number): Promise<Uint8Array>;
  numbers(tag: number): Promise<number[]>;
  /** Reads the directory at an offset that one of this one's fields gives. */
  follow(offset: number): Promise<Directory>;
}

interface Form {
  littleEndian: boolean;
  /** Of an offset: 4, or 8 in a BigTIFF. */
  wordBytes: number;
}

interface Field {
  valueBytes: number;
  start: number;
  end: number;
  /** Values that fit in a word lie in the field itself. */
  inline?: Uint8Array;
}

export const CUT_TAGS = "it ends before its last tag";
const BIG_VERSION = 43;
/** The bytes in one value of each field type. */
const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const MOST_DIRECTORIES = 100_000;
const MOST_FIELDS = 65_535;
const MOST_VALUES = 16_000_000;
/** One read of this much holds most directories with their values. */
const WINDOW_BYTES = 4096;

function unsignedAt(bytes: Uint8Array, at: number, length: number, form: Form): number {
  let value = 0;
  for (let i = 0; i < length; i++)
    value = value * 256 + bytes[at + (form.littleEndian ? length - 1 - i : i)];
  return value;
}

type ReadExactly = (start: number, end: number) => Promise<Uint8Array>;

function windowedReader(file: MediaFile): ReadExactly {
  let window: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };
  return async (start, end) => {
    if (end > file.size) throw new Error(CUT_TAGS);
    if (start < window.start || end > window.start + window.bytes.length)
      window = { start, bytes: await file.read(start, Math.max(end, start + WINDOW_BYTES)) };
    return window.bytes.subarray(start - window.start, end - window.start);
  };
}

function parseFields(table: Uint8Array, form: Form): Map<number, Field> {
  const { wordBytes } = form;
  const fields = new Map<number, Field>();
  for (let at = 0; at < table.length; at += 4 + 2 * wordBytes) {
    const valueBytes = VALUE_BYTES[unsignedAt(table, at + 2, 2, form)];
    if (!valueBytes) continue;
    const length = valueBytes * unsignedAt(table, at + 4, wordBytes, form);
    const wordAt = at + 4 + wordBytes;
    const inline = length <= wordBytes ? table.subarray(wordAt, wordAt + length) : undefined;
    const start = inline ? 0 : unsignedAt(table, wordAt, wordBytes, form);
    fields.set(unsignedAt(table, at, 2, form), { valueBytes, start, end: start + length, inline });
  }
  return fields;
}

async function readDirectory(
  file: MediaFile,
  read: ReadExactly,
  form: Form,
  offset: number,
): Promise<Directory & { next: number }> {
  const { wordBytes, littleEndian } = form;
  const countBytes = wordBytes === 8 ? 8 : 2;
  const tableAt = offset + countBytes;
  const count = unsignedAt(await read(offset, tableAt), 0, countBytes, form);
  if (count > MOST_FIELDS) throw new Error("its tags are damaged");
  const nextAt = tableAt + count * (4 + 2 * wordBytes);
  const fields = parseFields(await read(tableAt, nextAt), form);
  // Some writers leave out the last directory's pointer.
  const hasNext = nextAt + wordBytes <= file.size;
  const next = hasNext ? unsignedAt(await read(nextAt, nextAt + wordBytes), 0, wordBytes, form) : 0;

  async function bytes(tag: number): Promise<Uint8Array> {
    const field = fields.get(tag);
    if (!field) return new Uint8Array(0);
    if (field.end <= file.size && (field.end - field.start) / field.valueBytes > MOST_VALUES)
      throw new Undecodable(`a tag has more than ${formatCount(MOST_VALUES)} values`);
    return field.inline ?? read(field.start, field.end);
  }
  async function numbers(tag: number): Promise<number[]> {
    const stored = await bytes(tag);
    const valueBytes = fields.get(tag)?.valueBytes ?? 1;
    return Array.from({ length: stored.length / valueBytes }, (_, i) =>
      unsignedAt(stored, i * valueBytes, valueBytes, form),
    );
  }
  return {
    littleEndian,
    next,
    isCut: [...fields.values()].some(({ end }) => end > file.size),
    has: (tag) => fields.has(tag),
    bytes,
    numbers,
    follow: (other) => readDirectory(file, read, form, other),
  };
}

/** The file's chain of directories. It throws on reaching one that is cut off. */
export async function* readDirectories(file: MediaFile): AsyncGenerator<Directory> {
  const read = windowedReader(file);
  const head = await read(0, 4);
  const littleEndian = head[0] === "I".charCodeAt(0);
  const wordBytes = head[littleEndian ? 2 : 3] === BIG_VERSION ? 8 : 4;
  const form = { littleEndian, wordBytes };
  const seen = new Set<number>();
  let offset = unsignedAt(await read(wordBytes, 2 * wordBytes), 0, wordBytes, form);
  if (!offset) throw new Error("it holds no picture");
  while (offset && !seen.has(offset)) {
    if (seen.size === MOST_DIRECTORIES)
      throw new Undecodable(`it has more than ${formatCount(MOST_DIRECTORIES)} pages`);
    seen.add(offset);
    const directory = await readDirectory(file, read, form, offset);
    yield directory;
    offset = directory.next;
  }
}
