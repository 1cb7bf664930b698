// What our own decoder does for a plain, sound JPEG. Each function gives undefined for any other.
import { render } from "../../common/drawing";
import { orientationOf, upright } from "../../common/exif";
import { refuseBrokenExif } from "../../common/exifHeader";
import { fileOfBytes, type WholeFile } from "../../common/file";
import type { Glance } from "../../common/glance";
import type { PreviewImage } from "../../common/preview";
import { hasDecodableSize, toSparkLayout, type Raster } from "../../common/raster";
import { shrinkToGlance } from "../../common/shrink";
import { GLANCE_SIDE } from "../../common/signature";
import { openImage } from "../../common/vips";
import { jpegExif } from "../headers/jpeg";
import { asTiff } from "./asTiff";
import { decodePlainJpeg } from "./decoder";
import { isStandardSrgb, profileOf } from "./profile";
import { surveyJpeg, type Survey } from "./segments";
import { refuseZeroedPixels } from "./zeros";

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
  const extent = atAnEighth ? { width: width / 8, height: height / 8 } : gray;
  return { gray: shrinkToGlance(gray, extent, exif && orientationOf(exif)) };
}

/** Only where an eighth of the size is enough: sharp can also decode at a half or a quarter. */
export async function drawPlain(
  { bytes }: WholeFile,
  size: number,
): Promise<PreviewImage | undefined> {
  const survey = surveyJpeg(bytes);
  const { frame, segments = [] } = survey;
  if (!frame || !hasDecodableSize(frame)) return undefined;
  if (Math.max(frame.width, frame.height) < 8 * size) return undefined;
  const eighth = await decodePlainJpeg(bytes, survey, { atAnEighth: true });
  if (!eighth) return undefined;
  const exif = await jpegExif(fileOfBytes(bytes));
  const profile = eighth.channels === 1 ? profileOf(segments) : profileToApply(survey);
  // Swapping red and blue is its own inverse.
  const tiff = asTiff(toSparkLayout(eighth, eighth.channels), exif && orientationOf(exif), profile);
  const { width, height } = upright(frame, exif) as typeof frame;
  return render(await openImage(tiff, { failOn: "none" }), {
    size,
    width,
    height,
    lossless: false,
  });
}
