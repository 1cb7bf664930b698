// Draws a PNG: from its samples if they are deep or may be labels, and otherwise with sharp.
import { drawWithSharp } from "../../common/drawing";
import { fileOfBytes, readWhole, type MediaFile } from "../../common/file";
import type { Drawing, PreviewRequest } from "../../common/preview";
import { hasDecodableSize } from "../../common/raster";
import { checkedMetadata, openImage } from "../../common/vips";
import type { Colour } from "../rasters/colours";
import { drawGrid, shownBands, type Meaning } from "../rasters/drawGrid";
import { MOST_WHOLE_VALUES, type Grid } from "../rasters/grid";
import { mayBeMaskPalette } from "../rasters/masks";
import {
  COLOUR_TYPE_AT,
  ColourType,
  dataOf,
  readStructure,
  writePng,
  type Structure,
} from "./chunks";

const BANDS: Record<number, number> = {
  [ColourType.Gray]: 1,
  [ColourType.Palette]: 1,
  [ColourType.GrayAlpha]: 2,
  [ColourType.Rgb]: 3,
  [ColourType.Rgba]: 4,
};
/** What a stream takes, however few its pixels. */
const SLACK_BYTES = 256;
const SAMPLE_SIDE = 3072;
/** Labels compress better than this, unless they are not compressed at all. */
const PHOTO_BITS_PER_PIXEL: [number, number] = [4, 7.9];

function paletteOf(structure: Structure): Colour[] | undefined {
  if (structure.colourType !== ColourType.Palette) return undefined;
  const levels = dataOf(structure, "PLTE") ?? [];
  return Array.from({ length: levels.length / 3 }, (_, i) => [
    levels[3 * i],
    levels[3 * i + 1],
    levels[3 * i + 2],
  ]);
}

function compressesLikePhoto({ width, height, chunks }: Structure): boolean {
  const stored = chunks.reduce(
    (sum, { name, data }) => sum + (name === "IDAT" ? data.length : 0),
    0,
  );
  const bits = (8 * (stored - height - SLACK_BYTES)) / (width * height);
  return bits > PHOTO_BITS_PER_PIXEL[0] && bits < PHOTO_BITS_PER_PIXEL[1];
}

function needsSamples(structure: Structure): boolean {
  const { depth, colourType } = structure;
  if (!hasDecodableSize(structure) || !dataOf(structure, "IEND")) return false;
  // Colours with a profile are a photograph's.
  if (depth === 16) return BANDS[colourType] < 3 || !dataOf(structure, "iCCP");
  if (dataOf(structure, "tRNS")) return false;
  if (colourType === ColourType.Gray) return depth > 1 && !compressesLikePhoto(structure);
  return colourType === ColourType.Palette && mayBeMaskPalette(paletteOf(structure)!);
}

/** The pixels alone, so that nothing is applied to them. A palette's indices become grays. */
function bareSamples({ chunks, colourType }: Structure): Uint8Array {
  const header = Buffer.from(chunks[0].data);
  if (colourType === ColourType.Palette) header[COLOUR_TYPE_AT] = ColourType.Gray;
  return writePng([
    { name: "IHDR", data: header },
    ...chunks.filter(({ name }) => name === "IDAT"),
  ]);
}

async function readGrid(structure: Structure, bands: number[]): Promise<Grid> {
  const { depth, colourType } = structure;
  const image = await openImage(bareSamples(structure), { failOn: "error" });
  if (structure.width * structure.height * BANDS[colourType] > MOST_WHOLE_VALUES)
    image.resize(SAMPLE_SIDE, SAMPLE_SIDE, { fit: "inside", kernel: "nearest" });
  if (depth === 16) image.toColourspace(colourType === ColourType.Gray ? "grey16" : "rgb16");
  else image.toColourspace("b-w");
  const { data, info } = await image
    .raw({ depth: depth === 16 ? "ushort" : "uchar" })
    .toUint8Array();
  const { width, height, channels } = info;
  if (depth === 8) return { width, height, planes: [data] };
  if (depth < 8) return { width, height, planes: [data.map((level) => level >> (8 - depth))] };

  const samples = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
  if (channels === 1) return { width, height, planes: [samples] };
  const planes = bands.map((band) => {
    // Gray with alpha has come as RGBA.
    const channel = band === BANDS[colourType] - 1 ? channels - 1 : band;
    const plane = new Uint16Array(width * height);
    for (let i = 0; i < plane.length; i++) plane[i] = samples[i * channels + channel];
    return plane;
  });
  return { width, height, planes };
}

async function meaningOf(structure: Structure, bytes: Uint8Array): Promise<Meaning> {
  const { width, height, depth, colourType } = structure;
  const bands = BANDS[colourType];
  const metadata = dataOf(structure, "eXIf") && (await checkedMetadata(bytes));
  const clear = colourType === ColourType.Gray ? dataOf(structure, "tRNS") : undefined;
  return {
    width,
    height,
    bands,
    orientation: metadata?.orientation ?? 1,
    hasAlpha: bands % 2 === 0,
    model: bands < 3 ? "gray" : "rgb",
    limits: [0, 2 ** depth - 1],
    noData: clear?.length === 2 ? clear.readUInt16BE() : undefined,
    palette: paletteOf(structure),
  };
}

export async function previewPng(file: MediaFile, request: PreviewRequest): Promise<Drawing> {
  const bytes = await readWhole(file);
  const asItIs = (): Promise<Drawing> => drawWithSharp(fileOfBytes(bytes), request);
  const structure = readStructure(bytes);
  if (!structure || !needsSamples(structure)) return asItIs();
  const meaning = await meaningOf(structure, bytes);
  // Of a damaged picture sharp draws what there is, and says why.
  const grid = await readGrid(structure, shownBands(meaning, request)).catch(() => undefined);
  return grid ? drawGrid(grid, meaning, request) : asItIs();
}
