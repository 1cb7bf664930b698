// Draws with sharp, for the kinds' `preview` and `verify`.
import type { Sharp, SharpOptions } from "sharp";
import { readWhole, type MediaFile } from "./file";
import { glanceAt, openRaster, type Glance } from "./glance";
import { MOST_PIXELS } from "./limits";
import type { Drawing, PreviewImage, PreviewRequest } from "./preview";
import type { Raster } from "./raster";
import { checkedMetadata, decoderMessage, isUnsupported, openImage } from "./vips";

/** Below this a picture is an icon or a mask, which JPEG would smear. */
const LEAST_PHOTO_SIDE = 64;
export const JPEG_QUALITY = 85;

interface Rendering {
  size: number;
  /** The original's, upright. */
  width: number;
  height: number;
  lossless: boolean;
  enlarge?: boolean;
  /** The size to draw at, for pixels that are a sample and so have other proportions. */
  exactly?: [width: number, height: number];
  /** With `exactly`: blends no colours. */
  nearest?: boolean;
}

interface Reading {
  /** As libvips counts them. */
  page?: number;
  /** The decoder's warnings that mean damage. Without it, only errors do. */
  damageWarnings?: RegExp;
}

type Draw<Result> = (failOn: SharpOptions["failOn"]) => Promise<Result>;

export async function render(
  image: Sharp,
  { size, width, height, lossless, enlarge, exactly, nearest }: Rendering,
): Promise<PreviewImage> {
  if (exactly) image.resize(...exactly, { fit: "fill", kernel: nearest ? "nearest" : "lanczos3" });
  else image.autoOrient().resize(size, size, { fit: "inside", withoutEnlargement: !enlarge });
  image.toColourspace("srgb");
  const asPng = lossless || Math.max(width, height) <= LEAST_PHOTO_SIDE;
  if (asPng) image.png({ compressionLevel: 3 });
  else image.jpeg({ quality: JPEG_QUALITY, optimiseCoding: false });
  const { data } = await image.toUint8Array();
  return { bytes: data, mime: asPng ? "image/png" : "image/jpeg", width, height };
}

export async function drawRaster(raster: Raster, size: number): Promise<PreviewImage> {
  const { width, height, channels } = raster;
  return render(await openRaster(raster), { size, width, height, lossless: channels % 2 === 0 });
}

async function drawUndamaged<Result>(draw: Draw<Result>, damageWarnings?: RegExp): Promise<Result> {
  if (!damageWarnings) return draw("error");
  try {
    return await draw("warning");
  } catch (error) {
    if (damageWarnings.test(decoderMessage(error))) throw error;
    return draw("error");
  }
}

/** For a format that sharp reads. Of a damaged picture it draws what there is. */
export async function drawWithSharp(
  file: MediaFile,
  { size }: PreviewRequest,
  { page, damageWarnings }: Reading = {},
): Promise<Drawing> {
  const bytes = await readWhole(file);
  const { autoOrient, hasAlpha } = await checkedMetadata(bytes, page);
  const { width, height } = autoOrient;
  const draw: Draw<PreviewImage> = async (failOn) => {
    const image = await openImage(bytes, { failOn, page });
    return render(image, { size, width, height, lossless: hasAlpha });
  };
  try {
    return { image: await drawUndamaged(draw, damageWarnings) };
  } catch (error) {
    if (isUnsupported(error)) throw error;
    const image = await draw("none").catch(() => undefined);
    if (!image) throw error;
    return { image, problem: { kind: "damaged", reason: decoderMessage(error) } };
  }
}

/** Decodes every compressed byte, and throws for damage. */
export async function verifyStill(bytes: Uint8Array, damageWarnings?: RegExp): Promise<Glance> {
  return drawUndamaged(
    async (failOn) =>
      glanceAt(await openImage(bytes, { failOn, autoOrient: true, ignoreIcc: true })),
    damageWarnings,
  );
}

export async function verifyEveryFrame(file: MediaFile): Promise<Glance> {
  const bytes = await readWhole(file);
  const { width, height, pages = 1 } = await checkedMetadata(bytes);
  if (pages === 1 || width * height * pages > MOST_PIXELS) return verifyStill(bytes);
  return glanceAt(await openImage(bytes, { failOn: "error", animated: true, ignoreIcc: true }));
}
