// A TIFF as Spark's `image` source gives it, for the kinds whose values bytes can hold.
import { decodeWithSharp, srgbOfInks, toEightBits } from "../../common/decoding";
import { fileOfBytes, type MediaFile, type WholeFile } from "../../common/file";
import { refuseHugeImage, toSparkLayout, Undecodable, type Raster } from "../../common/raster";
import { decoderMessage } from "../../common/vips";
import { CUT_PIXELS, layoutOf, type Layout } from "./blocks";
import { refuseUndecodable, sampleName } from "./decodeBlock";
import { Tag } from "./directories";
import {
  Compression,
  describePage,
  Extra,
  Format,
  isGray,
  listPages,
  Photometric,
  type Page,
} from "./pages";
import { readGrid } from "./readGrid";
import { verifyBlocks } from "./verify";

/** Those that every build of sharp decodes. */
function isSharps({ compression }: Page): boolean {
  return compression !== Compression.Zstd && compression !== Compression.Lerc;
}

/** Why a row could only mislead. */
function objectionTo(page: Page): string | undefined {
  const { bits, bands, format, photometric, compression } = page;
  const depths = bands === 1 ? [1, 2, 4, 8, 16] : [8, 16];
  if (format !== Format.Unsigned || !depths.includes(bits))
    return `its samples (${sampleName(page)}) do not fit a row's bytes`;
  if (bands > 4) return `a row cannot hold its ${bands} bands`;
  if (bands === 2 && page.extra !== Extra.Alpha) return "a row cannot hold its 2 bands";
  if (photometric === Photometric.YCbCr && compression !== Compression.Jpeg)
    return "YCbCr is decoded only with JPEG compression";
  if (photometric === Photometric.Cmyk && (bits !== 8 || bands !== 4))
    return "CMYK is decoded only with four 8-bit inks";
  if (photometric === Photometric.WhiteIsZero && bands > 2) return "its bands are inverted";
  const known: number[] = Object.values(Photometric);
  return known.includes(photometric) ? undefined : "its colour space is not gray, RGB or CMYK";
}

/** All bands, interleaved, with nothing applied. */
async function readBands(file: MediaFile, layout: Layout): Promise<Raster> {
  const { width, height, bands: channels, bits } = layout.page;
  const { grid, failure } = await readGrid(file, layout, [...Array(channels).keys()], Infinity);
  if (failure) throw failure;
  const samples = new (bits === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  grid.planes.forEach((plane, band) => {
    for (let i = 0; i < plane.length; i++) samples[i * channels + band] = plane[i];
  });
  const data = samples instanceof Uint16Array ? toEightBits(samples) : samples;
  return { width, height, channels, data };
}

async function decode(bytes: Uint8Array): Promise<Raster> {
  const file = fileOfBytes(bytes);
  const { pages } = await listPages(file, 0);
  const page = await describePage(pages[0][0]);
  const { bands, bits, photometric, directory } = page;
  refuseHugeImage(page.width, page.height);
  const objection = objectionTo(page);
  if (objection) throw new Error(objection);
  const layout = await layoutOf(page, file.size);
  if (layout.isCut) throw new Error(CUT_PIXELS);
  refuseUndecodable(layout);
  if (!isSharps(page)) throw new Error("Spark does not decode its compression");

  // Java takes three or four bands of gray for colours.
  if (isGray(page) && bands > 2) return toSparkLayout(await readBands(file, layout), bands);
  if (photometric === Photometric.Cmyk && !directory.has(Tag.Profile))
    return toSparkLayout(srgbOfInks(await readBands(file, layout)), 3);
  // libvips leaves a tile black if it cannot decode it, and PackBits that ends early is only a warning.
  if (page.tiled || page.compression === Compression.PackBits) await verifyBlocks(file, layout);
  const gray = isGray(page) && bits >= 8;
  const raster = await decodeWithSharp(bytes, {
    gray,
    sixteenBit: bits === 16 && photometric !== Photometric.Palette,
    applyProfile: !gray,
  });
  if (gray) return toSparkLayout(raster, 1);
  const hasAlpha = photometric === Photometric.Rgb && bands === 4;
  return toSparkLayout(raster, hasAlpha ? 4 : 3);
}

/** Java makes something of most TIFFs, even of damaged ones, so every invalid row gets a note. */
export async function tiffPixels({ bytes }: WholeFile): Promise<Raster> {
  try {
    return await decode(bytes);
  } catch (cause) {
    throw new Undecodable(decoderMessage(cause), { cause });
  }
}
