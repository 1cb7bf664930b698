// Draws a page of a TIFF: an ordinary picture with sharp, and any other from its samples.
import { drawWithSharp } from "../../common/drawing";
import type { MediaFile } from "../../common/file";
import type { Drawing, MediaProblem, PreviewRequest } from "../../common/preview";
import { hasDecodableSize } from "../../common/raster";
import { decoderMessage, isUnsupported } from "../../common/vips";
import { drawGrid, shownBands, type Meaning } from "../rasters/drawGrid";
import { CUT_PIXELS, layoutOf, type Layout } from "./blocks";
import { compressionName } from "./compressions";
import { sampleName } from "./decodeBlock";
import { CUT_TAGS, Tag } from "./directories";
import { meaningOf } from "./meaning";
import {
  Compression,
  describePage,
  Extra,
  factsOfPage,
  Format,
  isGray,
  listPages,
  overviewsOf,
  Photometric,
  type Page,
} from "./pages";
import { fitsWhole, readGrid } from "./readGrid";
import { isBareYCbCr } from "./ycbcr";

/** sharp needs the whole file in memory. */
const MOST_SHARP_BYTES = 256_000_000;
/** Below this, reading a page is as quick as looking for its overviews. */
const SMALL_PIXELS = 1 << 22;
/** A sample has this many pixels along each of the preview's, so that they can be averaged. */
const OVERSAMPLING = 2;
const MOST_SAMPLE_SIDE = 4096;
const SHARP_COMPRESSIONS: number[] = [
  Compression.None,
  Compression.Huffman,
  Compression.Fax3,
  Compression.Fax4,
  Compression.Lzw,
  Compression.Jpeg,
  Compression.Deflate,
  Compression.PackBits,
  Compression.OldDeflate,
];
/** libvips only warns of a tile that it cannot decode. */
const LOST_TILE = /decod(e|ing) error|not enough data/i;
/** The three Labs and LogLuv, whose samples mean nothing until they are converted. */
const CONVERTED_COLOURS = [8, 9, 10, 32844, 32845];

/** Whether its samples are colours as they stand. One gray band may be a mask. */
function isOrdinary(page: Page): boolean {
  const { photometric, bits, bands, format, extra, directory } = page;
  if (CONVERTED_COLOURS.includes(photometric)) return true;
  if (format !== Format.Unsigned || !SHARP_COMPRESSIONS.includes(page.compression)) return false;
  if (isBareYCbCr(page)) return false;
  if (isGray(page)) return bits === 1 && bands === 1;
  if (photometric === Photometric.Cmyk) return bits === 8 || bits === 16;
  if (photometric === Photometric.Palette || directory.has(Tag.NoData)) return false;
  const isPhotograph = bits === 8 || (bits === 16 && directory.has(Tag.Profile));
  return isPhotograph && (bands === 3 || (bands === 4 && extra !== Extra.Unspecified));
}

/** The smallest overview that is large enough. For the detail pane's exact numbers, the page itself if it fits. */
async function chooseLevel(
  file: MediaFile,
  full: Layout,
  overviews: Page[],
  bands: number[],
  { size, detailed }: PreviewRequest,
): Promise<Layout> {
  if (detailed && fitsWhole(full, bands)) return full;
  const ascending = overviews.toSorted((a, b) => a.width - b.width);
  const enough = ascending.find(({ width, height }) => Math.max(width, height) >= size);
  const chosen = enough ?? (fitsWhole(full, bands) ? undefined : ascending.at(-1));
  return chosen ? layoutOf(chosen, file.size).catch(() => full) : full;
}

function toProblem(failure: unknown): MediaProblem | undefined {
  if (!failure) return undefined;
  return {
    kind: isUnsupported(failure) ? "unsupported" : "damaged",
    reason: decoderMessage(failure),
  };
}

async function drawSamples(
  file: MediaFile,
  full: Layout,
  overviews: Page[],
  meaning: Meaning,
  request: PreviewRequest,
): Promise<Drawing> {
  const bands = shownBands(meaning, request);
  const level = await chooseLevel(file, full, overviews, bands, request);
  const sampleSide = Math.min(Math.max(request.size * OVERSAMPLING, 512), MOST_SAMPLE_SIDE);
  const side = fitsWhole(level, bands) ? Infinity : sampleSide;
  const { grid, coverage, failure } = await readGrid(file, level, bands, side);
  const drawing = await drawGrid(grid, meaning, request);
  if (coverage !== undefined) {
    const blocks = level.page.tiled ? "tiles" : "strips";
    drawing.details?.push(["Drawn from", `${(100 * coverage).toPrecision(2)}% of its ${blocks}`]);
  }
  return { ...drawing, problem: toProblem(failure) };
}

export async function previewTiff(file: MediaFile, request: PreviewRequest): Promise<Drawing> {
  const wanted = request.page ?? 0;
  const { pages, failure } = await listPages(file, request.detailed ? Infinity : wanted);
  const number = Math.min(wanted, pages.length - 1);
  const [directory, ...chained] = pages[number];
  const page = await describePage(directory);
  const layout = await layoutOf(page, file.size);
  const overviews = page.width * page.height > SMALL_PIXELS ? await overviewsOf(page, chained) : [];

  const suitsSharp = file.size <= MOST_SHARP_BYTES && hasDecodableSize(page) && !overviews.length;
  // sharp counts overviews and masks as pages, and has no way to draw one band.
  const isSharpsPage = number === 0 || pages.slice(0, number).every(({ length }) => length === 1);
  const bySharp = isOrdinary(page) && suitsSharp && isSharpsPage && request.band === undefined;
  const drawn = bySharp
    ? drawWithSharp(file, request, {
        page: number,
        damageWarnings: page.tiled ? LOST_TILE : undefined,
      })
    : drawSamples(file, layout, overviews, await meaningOf(page), request);
  const drawing = await drawn.catch((error: unknown) => {
    throw layout.isCut ? new Error(CUT_PIXELS) : error;
  });

  const cut = (layout.isCut && CUT_PIXELS) || (directory.isCut && CUT_TAGS);
  const problem = toProblem(cut) ?? drawing.problem ?? toProblem(failure);
  if (!request.detailed) return { ...drawing, problem };
  const details: Drawing["details"] = [
    ["Samples", sampleName(page)],
    ["Compression", compressionName(page.compression)],
    ...(drawing.details ?? []),
  ];
  return { ...drawing, problem, details, facts: { ...factsOfPage(page), pages: pages.length } };
}
