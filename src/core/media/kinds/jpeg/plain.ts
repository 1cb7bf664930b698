// What our own decoder does for a plain, sound JPEG. Each function gives undefined for any other.
import { orientationOf, upright } from "../../common/exif";
import { refuseBrokenExif } from "../../common/exifHeader";
import { fileOfBytes, type WholeFile } from "../../common/file";
import type { Glance } from "../../common/glance";
import type { PreviewImage } from "../../common/preview";
import { hasDecodableSize, toSparkLayout, type Raster } from "../../common/raster";
import { resizeUpright, type Size } from "../../common/resize";
import { GLANCE_SIDE } from "../../common/signature";
import { jpegExif } from "../headers/jpeg";
import { decodePlainJpeg } from "./decoder";
import { encodeJpeg, LEAST_ENCODED_SIDE } from "./encoder";
import { isStandardSrgb, profileOf, profileSegments } from "./profile";
import { surveyJpeg, type Survey } from "./segments";
import { refuseZeroedPixels } from "./zeros";

const GLANCE: Size = { width: GLANCE_SIDE, height: GLANCE_SIDE };

function scaled({ width, height }: Size, factor: number): Size {
  return { width: width * factor, height: height * factor };
}

/** Java leaves a gray picture's profile alone. */
function profileToApply({ frame, segments = [] }: Survey): Buffer | undefined {
  const profile = frame?.components === 1 ? undefined : profileOf(segments);
  return profile && !isStandardSrgb(profile) ? profile : undefined;
}

export async function plainSparkPixels({ bytes }: WholeFile): Promise<Raster | undefined> {
  const survey = surveyJpeg(bytes);
  return profileToApply(survey) ? undefined : decodePlainJpeg(bytes, survey);
}

export async function verifyPlain({ bytes }: WholeFile): Promise<Glance | undefined> {
  const survey = surveyJpeg(bytes);
  if (!survey.frame || !hasDecodableSize(survey.frame)) return undefined;
  const { width, height } = survey.frame;
  const atAnEighth = Math.min(width, height) >= 8 * GLANCE_SIDE;
  const gray = await decodePlainJpeg(bytes, survey, { gray: true, atAnEighth });
  if (!gray) return undefined;
  refuseZeroedPixels(bytes);
  const exif = await jpegExif(fileOfBytes(bytes));
  refuseBrokenExif(exif);
  const extent = atAnEighth ? scaled(survey.frame, 1 / 8) : gray;
  return { gray: resizeUpright(gray, extent, GLANCE, exif && orientationOf(exif)).data };
}

/** Only where an eighth of the size is enough: sharp can also decode at a half or a quarter. */
export async function drawPlain(
  { bytes }: WholeFile,
  size: number,
): Promise<PreviewImage | undefined> {
  const survey = surveyJpeg(bytes);
  const { frame, segments = [] } = survey;
  if (!frame || !hasDecodableSize(frame) || frame.components === 1) return undefined;
  const scale = size / Math.max(frame.width, frame.height);
  const wanted = {
    width: Math.round(frame.width * scale),
    height: Math.round(frame.height * scale),
  };
  if (scale > 1 / 8 || Math.min(wanted.width, wanted.height) < LEAST_ENCODED_SIDE) return undefined;
  const eighth = await decodePlainJpeg(bytes, survey, { atAnEighth: true });
  if (!eighth) return undefined;

  const exif = await jpegExif(fileOfBytes(bytes));
  const small = resizeUpright(eighth, scaled(frame, 1 / 8), wanted, exif && orientationOf(exif));
  // The page applies the profile.
  const kept = profileToApply(survey) ? profileSegments(segments) : [];
  const profile = kept.map(({ start, end }) => bytes.subarray(start, end));
  // Swapping red and blue is its own inverse.
  const encoded = await encodeJpeg(toSparkLayout(small, 3), profile);
  const { width, height } = upright(frame, exif) as Size;
  return { bytes: encoded, mime: "image/jpeg", width, height };
}
