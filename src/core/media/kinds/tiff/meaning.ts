// What a page's samples stand for.
import type { Meaning } from "../rasters/drawGrid";
import type { Colour } from "../rasters/colours";
import { Tag } from "./directories";
import { Format, hasAlpha, noDataOf, Photometric, type Page } from "./pages";

async function paletteOf({ directory, photometric }: Page): Promise<Colour[] | undefined> {
  if (photometric !== Photometric.Palette || !directory.has(Tag.ColourMap)) return undefined;
  const map = await directory.numbers(Tag.ColourMap);
  const count = Math.floor(map.length / 3);
  // Some writers store 8 bits where 16 are due.
  const shift = map.some((level) => level > 255) ? 8 : 0;
  return Array.from({ length: count }, (_, i) => [
    map[i] >> shift,
    map[count + i] >> shift,
    map[2 * count + i] >> shift,
  ]);
}

function modelOf(page: Page): Meaning["model"] {
  const { photometric, bands } = page;
  const colours = bands - Number(hasAlpha(page));
  if (photometric === Photometric.Cmyk && colours >= 4) return "cmyk";
  if (photometric === Photometric.WhiteIsZero && colours === 1) return "inverted";
  const isRgb = photometric === Photometric.Rgb || photometric === Photometric.YCbCr;
  if (isRgb && colours === 3) return "rgb";
  return colours === 1 ? "gray" : "bands";
}

export async function meaningOf(page: Page): Promise<Meaning> {
  const { width, height, bands, bits, format, orientation } = page;
  const noData = await noDataOf(page);
  const isFloat = format === Format.Float;
  const least = format === Format.Signed ? -(2 ** (bits - 1)) : 0;
  return {
    width,
    height,
    bands,
    orientation,
    model: modelOf(page),
    hasAlpha: hasAlpha(page) && bands > 1,
    limits: isFloat ? undefined : [least, least + 2 ** bits - 1],
    // The tag is text, with more digits or fewer than a sample has.
    noData: noData !== undefined && isFloat && bits < 64 ? Math.fround(noData) : noData,
    palette: await paletteOf(page),
  };
}
