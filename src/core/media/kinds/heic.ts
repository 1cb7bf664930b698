import { asBuffer } from "../common/bytes";
import { drawWithSharp, verifyEveryFrame } from "../common/drawing";
import { readWhole, type MediaFile } from "../common/file";
import { glanceAtRaster, type Verdict } from "../common/glance";
import type { Kind } from "../common/kind";
import type { Drawing, MediaProblem, PreviewRequest } from "../common/preview";
import { Undecodable } from "../common/raster";
import { decoderMessage, sharpLibrary } from "../common/vips";
import { isTrap } from "../common/wasm";
import { factsOfBoxes, isCut } from "./heic/boxes";
import { encode } from "./heic/encode";
import { libheifLibrary, withHeif } from "./heic/libheif";
import { decodePicture, decodeThumbnail, exifOf, type Decoded } from "./heic/picture";

const MOST_BYTES = 256_000_000;
const MOST_BRAND_BYTES = 64;
const CUT: MediaProblem = { kind: "damaged", reason: "it is cut short" };
/** Strict decoding also refuses a code for colours that it does not know. */
const UNKNOWN_COLOURS = /NCLX/i;

/** The general HEIF brand may hold AV1, which sharp decodes and this libheif does not. */
async function holdsAv1(file: MediaFile): Promise<boolean> {
  return asBuffer(await file.read(0, MOST_BRAND_BYTES)).includes("avif");
}

/** Of a picture with bad tiles, it gives the others. */
async function decodeWhatThereIs(
  file: MediaFile,
  thumbnailSize?: number,
): Promise<{ decoded: Decoded; problem?: MediaProblem }> {
  return withHeif(await readWhole(file, MOST_BYTES), (heif) => {
    const thumbnail = thumbnailSize && decodeThumbnail(heif, thumbnailSize);
    if (thumbnail) return { decoded: thumbnail };
    try {
      return { decoded: decodePicture(heif, { strict: true }) };
    } catch (error) {
      if (error instanceof Undecodable || isTrap(error)) throw error;
      const decoded = decodePicture(heif, { strict: false });
      const reason = decoderMessage(error);
      return UNKNOWN_COLOURS.test(reason)
        ? { decoded }
        : { decoded, problem: { kind: "damaged", reason } };
    }
  });
}

async function draw(file: MediaFile, { size }: PreviewRequest): Promise<Drawing> {
  const { decoded, problem } = await decodeWhatThereIs(file, size);
  const facts = await factsOfBoxes(file).catch(() => undefined);
  return { image: await encode(decoded, size), facts, problem };
}

async function preview(file: MediaFile, request: PreviewRequest): Promise<Drawing> {
  if (await holdsAv1(file)) return drawWithSharp(file, request);
  if (!(await isCut(file))) return draw(file, request);
  const drawing = await draw(file, request).catch(() => undefined);
  return { ...drawing, problem: CUT };
}

async function verify(file: MediaFile): Promise<Verdict> {
  if (await isCut(file)) return CUT;
  if (await holdsAv1(file)) return verifyEveryFrame(file);
  const { decoded, problem } = await decodeWhatThereIs(file);
  return problem ?? glanceAtRaster(decoded.raster);
}

export const heic: Kind = {
  type: "heic",
  name: "HEIC",
  medium: "image",
  extensions: ["heic", "heif", "hif"],
  facts: factsOfBoxes,
  exif: async (file) => withHeif(await readWhole(file, MOST_BYTES), exifOf),
  loadDecoder: () => Promise.all([libheifLibrary(), sharpLibrary()]),
  preview,
  verify,
};
