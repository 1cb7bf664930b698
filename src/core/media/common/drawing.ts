// Draws with sharp, for the kinds' `preview` and `verify`.
import type { Sharp, SharpOptions } from "sharp";
import { readWhole, type MediaFile } from "./file";
import { MOST_PIXELS } from "./limits";
import type { Drawing, MediaProblem, PreviewImage, PreviewRequest } from "./preview";
import type { Raster } from "./raster";
import { checkedMetadata, decoderMessage, isUnsupported, openImage } from "./vips";

/** Decoding at this size still reads every compressed byte. */
export const VERIFYING_SIZE = 16;
/** Below this a picture is an icon or a mask, which JPEG would smear. */
const LEAST_PHOTO_SIDE = 64;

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
  /** Decodes all of an animation, to find damage past its first frame. */
  everyFrame?: boolean;
  /** The decoder's warnings that mean damage. Without it, only errors do. */
  damageWarnings?: RegExp;
}

type Draw = (failOn: SharpOptions["failOn"]) => Promise<PreviewImage>;

export async function render(
  image: Sharp,
  { size, width, height, lossless, enlarge, exactly, nearest }: Rendering,
): Promise<PreviewImage> {
  if (exactly) image.resize(...exactly, { fit: "fill", kernel: nearest ? "nearest" : "lanczos3" });
  else image.autoOrient().resize(size, size, { fit: "inside", withoutEnlargement: !enlarge });
  image.toColourspace("srgb");
  const asPng = lossless || Math.max(width, height) <= LEAST_PHOTO_SIDE;
  if (asPng) image.png({ compressionLevel: 3 });
  else image.jpeg({ quality: 85, optimiseCoding: false });
  const { data } = await image.toUint8Array();
  return { bytes: data, mime: asPng ? "image/png" : "image/jpeg", width, height };
}

export async function drawRaster(
  { data, width, height, channels }: Raster,
  size: number,
): Promise<PreviewImage> {
  const image = await openImage(data, { raw: { width, height, channels: channels as 1 | 3 | 4 } });
  return render(image, { size, width, height, lossless: channels === 4 });
}

async function drawUndamaged(draw: Draw, damageWarnings?: RegExp): Promise<PreviewImage> {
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
  { page, everyFrame, damageWarnings }: Reading = {},
): Promise<Drawing> {
  const bytes = await readWhole(file);
  const { autoOrient, hasAlpha, pages = 1 } = await checkedMetadata(bytes, page);
  const { width, height } = autoOrient;
  const animated = everyFrame && pages > 1 && width * height * pages <= MOST_PIXELS;
  const draw: Draw = async (failOn) => {
    const image = await openImage(bytes, { failOn, animated, page });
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

export async function verifyEveryFrame(file: MediaFile): Promise<MediaProblem | undefined> {
  const { problem } = await drawWithSharp(file, { size: VERIFYING_SIZE }, { everyFrame: true });
  return problem;
}
