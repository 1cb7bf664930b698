// Decodes one strip or tile to its samples.
import { formatBytes } from "../../../base/words";
import { Undecodable } from "../../common/raster";
import type { Values } from "../rasters/grid";
import type { Block, Layout } from "./blocks";
import { compressionName, DECOMPRESSORS } from "./compressions";
import { Tag } from "./directories";
import { decodeLerc } from "./lerc";
import { decodeWithLibtiff, needsLibtiff } from "./libtiff";
import { Compression, Format, numberOf, Photometric, type Page } from "./pages";
import { toValues, valuesClassOf } from "./samples";
import { isBareYCbCr, rgbOfYCbCr } from "./ycbcr";

const MOST_BLOCK_BYTES = 500_000_000;
const LOWEST_BIT_FIRST = 2;
const REVERSED_BITS = Uint8Array.from({ length: 256 }, (_, byte) =>
  parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2),
);

export function sampleName({ bits, format }: Page): string {
  if (!bits) return "mixed depths";
  const names = {
    [Format.Unsigned]: "unsigned",
    [Format.Signed]: "signed",
    [Format.Float]: "float",
  };
  return `${bits}-bit ${names[format as keyof typeof names] ?? "complex"}`;
}

function hasDecodableSamples({ page, blockBands }: Layout): boolean {
  if (!valuesClassOf(page)) return false;
  if (page.photometric === Photometric.YCbCr && page.bands > 1)
    return blockBands === 3 && page.bits === 8;
  if (!needsLibtiff(page)) return true;
  const isFax = page.compression <= Compression.Fax4 && page.compression !== Compression.None;
  return page.bits === (isFax ? 1 : 8) && [1, 3, 4].includes(blockBands);
}

/** Throws `Undecodable` unless `decodeBlock` can judge this page's blocks. */
export function refuseUndecodable(layout: Layout): void {
  const { page, rowBytes, blockHeight } = layout;
  const { compression } = page;
  const name = compressionName(compression);
  const isKnown =
    DECOMPRESSORS[compression] || compression === Compression.Lerc || needsLibtiff(page);
  if (!isKnown) throw new Undecodable(`its compression (${name}) cannot be decoded here`);
  if (!hasDecodableSamples(layout))
    throw new Undecodable(
      `its samples (${sampleName(page)}, compression ${name}) cannot be decoded here`,
    );
  if (rowBytes * blockHeight > MOST_BLOCK_BYTES)
    throw new Undecodable(
      `one strip or tile of it is larger than ${formatBytes(MOST_BLOCK_BYTES)}`,
    );
}

function tooShort({ page }: Layout): Error {
  return new Error(`a ${page.tiled ? "tile" : "strip"} of it has too few pixels`);
}

/** The samples row by row, with the block's bands interleaved. */
export async function decodeBlock(
  layout: Layout,
  block: Block,
  stored: Uint8Array,
): Promise<Values> {
  const { page, rowBytes, blockHeight, blockWidth, blockBands } = layout;
  // A last strip may be padded to the full height, and a last tile may stop at the picture's end.
  const fullLength = rowBytes * blockHeight;
  const rows = Math.min(block.rows, page.height - block.top);
  if (needsLibtiff(page)) return decodeWithLibtiff(layout, [stored], block.rows);
  const decompress = DECOMPRESSORS[page.compression];
  if (!decompress) {
    const values = await decodeLerc(stored, fullLength);
    if (values.length < rows * blockWidth * blockBands) throw tooShort(layout);
    return values;
  }
  const isReversed = (await numberOf(page.directory, Tag.FillOrder, 1)) === LOWEST_BIT_FIRST;
  const ordered = isReversed ? stored.map((byte) => REVERSED_BITS[byte]) : stored;
  const bytes = await decompress(ordered, fullLength);
  if (isBareYCbCr(page)) {
    const samples = page.predictor > 1 ? toValues(bytes, layout, Uint8Array) : bytes;
    const rgb = await rgbOfYCbCr(samples, layout, rows);
    if (rgb.length < rows * rowBytes) throw tooShort(layout);
    return rgb;
  }
  if (bytes.length < rows * rowBytes) throw tooShort(layout);
  return toValues(bytes.subarray(0, rows * rowBytes), layout, valuesClassOf(page)!);
}
