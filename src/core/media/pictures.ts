// Thumbnails and previews: upright, in sRGB, and no larger than asked.
import type { Sharp, SharpOptions } from "sharp";
import { decodeBmp } from "./bmp";
import { tiffLacksFields } from "./headers";
import { DECODABLE, MOST_PIXELS, type Sniffed } from "./kinds";
import { Undecodable, type Raster } from "./raster";
import { decodeText, sniff } from "./sniff";
import { checkedMetadata, decoderMessage, openImage, sharpLibrary } from "./vips";

export interface Picture {
  /** What the file is. */
  sniffed: Sniffed;
  /** Absent if nothing could be drawn. The size is the original's, upright. */
  image?: { bytes: Uint8Array; mime: string; width: number; height: number };
  /** With an image, why it is incomplete; without, why there is none. */
  problem?: { kind: "damaged" | "unsupported" | "not-an-image"; reason: string };
}

export interface PictureRequest {
  /** The longest side, in pixels. */
  size: number;
  /** Decodes all of an animation, to find damage past its first frame. */
  everyFrame?: boolean;
}

/** libjpeg also warns about quirks of real cameras. Only these mean that pixels were lost. */
const LOST_PIXELS = /premature end|bad (huffman|arithmetic)|instead of RST/i;
const UNSUPPORTED =
  /not (configured|implemented|supported)|unsupported (jpeg|compression|colou?r|feature)|memory/i;
/** Below this a picture is an icon or a mask, which JPEG would smear. */
const LEAST_PHOTO_SIDE = 64;

/** Empties every reference to something outside the file, so that drawing it reads nothing else. */
function selfContainedSvg(bytes: Uint8Array): Uint8Array {
  const text = decodeText(bytes) ?? "";
  if (/<!ENTITY\s+[^\s"']+\s+("[^"]*(<|&#)|'[^']*(<|&#))/.test(text))
    throw new Undecodable("its XML entities hold markup");
  return Buffer.from(
    text
      .replace(/^<\?xml[^>]*>/, "")
      .replace(/href\s*=\s*("(?!#|data:)[^"]*"|'(?!#|data:)[^']*')/g, 'href=""'),
  );
}

async function render(
  image: Sharp,
  width: number,
  height: number,
  lossless: boolean,
  size: number,
  enlarge = false,
): Promise<Picture["image"]> {
  image
    .autoOrient()
    .resize(size, size, { fit: "inside", withoutEnlargement: !enlarge })
    .toColourspace("srgb");
  const png = lossless || Math.max(width, height) <= LEAST_PHOTO_SIDE;
  const { data } = await (
    png ? image.png({ compressionLevel: 3 }) : image.jpeg({ quality: 85, optimiseCoding: false })
  ).toUint8Array();
  return { bytes: data, mime: png ? "image/png" : "image/jpeg", width, height };
}

export async function drawRaster(
  { data, width, height, channels }: Raster,
  size: number,
): Promise<Picture["image"]> {
  const image = await openImage(data, { raw: { width, height, channels: channels as 1 | 3 | 4 } });
  return render(image, width, height, channels === 4, size);
}

async function drawSvg(bytes: Uint8Array, size: number): Promise<Picture["image"]> {
  const svg = selfContainedSvg(bytes);
  const { width, height } = await (await openImage(svg, {})).metadata();
  return render(await openImage(svg, {}), width, height, true, size, true);
}

async function drawEncoded(
  bytes: Uint8Array,
  type: string,
  { size, everyFrame }: PictureRequest,
): Promise<Omit<Picture, "sniffed">> {
  const { autoOrient, hasAlpha, pages = 1 } = await checkedMetadata(bytes);
  const { width, height } = autoOrient;
  const animated =
    everyFrame &&
    pages > 1 &&
    (type === "gif" || type === "webp") &&
    width * height * pages <= MOST_PIXELS;
  const draw = async (failOn: SharpOptions["failOn"]): Promise<Picture["image"]> =>
    render(await openImage(bytes, { failOn, animated }), width, height, hasAlpha, size);
  try {
    const image = await draw(type === "jpg" ? "warning" : "error").catch((error: unknown) => {
      if (type !== "jpg" || LOST_PIXELS.test(decoderMessage(error))) throw error;
      return draw("error");
    });
    if (type === "tif" && tiffLacksFields(bytes))
      return { image, problem: { kind: "damaged", reason: "it ends before its last tag" } };
    return { image };
  } catch (error) {
    const image = UNSUPPORTED.test(decoderMessage(error))
      ? undefined
      : await draw("none").catch(() => undefined);
    if (!image) throw error;
    return { image, problem: { kind: "damaged", reason: decoderMessage(error) } };
  }
}

export async function drawPicture(bytes: Uint8Array, request: PictureRequest): Promise<Picture> {
  const sniffed = await sniff(bytes);
  const { type } = sniffed;
  if (!DECODABLE.has(type)) return { sniffed, problem: cannotDraw(sniffed) };
  await sharpLibrary();
  try {
    if (type === "bmp") return { sniffed, image: await drawRaster(decodeBmp(bytes), request.size) };
    if (type === "svg") return { sniffed, image: await drawSvg(bytes, request.size) };
    return { sniffed, ...(await drawEncoded(bytes, type, request)) };
  } catch (error) {
    const reason = decoderMessage(error);
    return {
      sniffed,
      problem: {
        kind: error instanceof Undecodable || UNSUPPORTED.test(reason) ? "unsupported" : "damaged",
        reason,
      },
    };
  }
}

export function cannotDraw({ mime, label }: Sniffed): Picture["problem"] {
  if (mime.startsWith("image/"))
    return { kind: "unsupported", reason: `${label}s cannot be decoded here` };
  return { kind: "not-an-image", reason: `it is not an image (${label})` };
}
