// Has sharp's libtiff decode blocks in JPEG, WebP or a fax code, as the strips of a small TIFF of their own.
import { openImage } from "../../common/vips";
import type { Layout } from "./blocks";
import { Tag } from "./directories";
import { Compression, Extra, Photometric, type Page } from "./pages";

const PICTURE_CODES: number[] = [
  Compression.Huffman,
  Compression.Fax3,
  Compression.Fax4,
  Compression.Jpeg,
  Compression.Webp,
];
const COPIED_TAGS = [Tag.FillOrder, Tag.T4Options, Tag.T6Options, Tag.Predictor, Tag.Subsampling];
const FieldType = { Long: 4, Bytes: 7 } as const;
const HEADER_BYTES = 8;
const FIELD_BYTES = 12;

type Fields = Map<number, number[] | Uint8Array>;

export function needsLibtiff({ compression }: Page): boolean {
  return PICTURE_CODES.includes(compression);
}

function offsetsOf(strips: Uint8Array[]): number[] {
  const offsets = [HEADER_BYTES];
  for (const { length } of strips.slice(0, -1)) offsets.push(offsets.at(-1)! + length);
  return offsets;
}

/** The strips follow the header at once. */
function writeTiff(fields: Fields, strips: Uint8Array[]): Buffer {
  const stripBytes = strips.reduce((sum, { length }) => sum + length, 0);
  const header = Buffer.from("II*\0....", "latin1");
  header.writeUInt32LE(HEADER_BYTES + stripBytes, 4);
  const table = Buffer.alloc(2 + fields.size * FIELD_BYTES + 4);
  table.writeUInt16LE(fields.size);
  const tails: Uint8Array[] = [];
  let tailAt = HEADER_BYTES + stripBytes + table.length;
  let at = 2;
  for (const [tag, values] of [...fields].sort(([a], [b]) => a - b)) {
    const isBytes = values instanceof Uint8Array;
    const bytes = isBytes ? values : new Uint8Array(Uint32Array.from(values).buffer);
    table.writeUInt16LE(tag, at);
    table.writeUInt16LE(isBytes ? FieldType.Bytes : FieldType.Long, at + 2);
    table.writeUInt32LE(values.length, at + 4);
    if (bytes.length <= 4) table.set(bytes, at + 8);
    else {
      table.writeUInt32LE(tailAt, at + 8);
      tails.push(bytes);
      tailAt += bytes.length;
    }
    at += FIELD_BYTES;
  }
  return Buffer.concat([header, ...strips, table, ...tails]);
}

/** One that makes libtiff leave the samples as they are, but for turning YCbCr into RGB. */
function neutralPhotometric({ page, blockBands }: Layout): number {
  if (blockBands < 3) return Photometric.BlackIsZero;
  return page.photometric === Photometric.YCbCr ? Photometric.YCbCr : Photometric.Rgb;
}

/** A byte for each sample of `rows` rows. Only the last of the blocks may be short. */
export async function decodeWithLibtiff(
  layout: Layout,
  blocks: Uint8Array[],
  rows: number,
): Promise<Uint8Array> {
  const { page, blockWidth, blockHeight, blockBands } = layout;
  const fields: Fields = new Map([
    [Tag.Width, [blockWidth]],
    [Tag.Height, [rows]],
    [Tag.BitsPerSample, [page.bits]],
    [Tag.Compression, [page.compression]],
    [Tag.Photometric, [neutralPhotometric(layout)]],
    [Tag.StripOffsets, offsetsOf(blocks)],
    [Tag.SamplesPerPixel, [blockBands]],
    [Tag.RowsPerStrip, [blockHeight]],
    [Tag.StripByteCounts, blocks.map(({ length }) => length)],
  ]);
  if (blockBands === 4) fields.set(Tag.ExtraSamples, [Extra.Alpha]);
  for (const tag of COPIED_TAGS.filter((tag) => page.directory.has(tag)))
    fields.set(tag, await page.directory.numbers(tag));
  if (page.directory.has(Tag.JpegTables))
    fields.set(Tag.JpegTables, await page.directory.bytes(Tag.JpegTables));

  const image = await openImage(writeTiff(fields, blocks), { failOn: "error" });
  if (blockBands === 1) image.toColourspace("b-w");
  if (blockBands === 3) image.removeAlpha();
  const { data } = await image.raw().toUint8Array();
  return page.bits === 1 ? data.map((white) => white & 1) : data;
}
