import { decodeWithSharp, srgbOfInks } from "../common/decoding";
import { drawWithSharp, verifyStill } from "../common/drawing";
import { refuseBrokenExif } from "../common/exifHeader";
import { fileOfBytes, readWhole, type MediaFile, type WholeFile } from "../common/file";
import type { Glance } from "../common/glance";
import type { Kind } from "../common/kind";
import { hasDecodableSize, toSparkLayout, type Raster, type Shape } from "../common/raster";
import { checkedMetadata, openImage, sharpLibrary } from "../common/vips";
import { claimJpeg, jpegExif, jpegFacts } from "./headers/jpeg";
import { drawPlain, plainSparkPixels, verifyPlain } from "./jpeg/plain";
import { surveyJpeg, type Frame } from "./jpeg/segments";
import { refuseZeroedPixels } from "./jpeg/zeros";

const Components = { Gray: 1, Colour: 3 } as const;

/** libjpeg also warns about quirks of real cameras. Only these mean that pixels were lost. */
const LOST_PIXELS = /premature end|bad (huffman|arithmetic)|instead of RST/i;

function sparkShape({ bytes }: WholeFile): Shape | undefined {
  const { frame } = surveyJpeg(bytes);
  if (!frame || !hasDecodableSize(frame)) return undefined;
  const { width, height, components } = frame;
  return { width, height, channels: components === Components.Gray ? 1 : 3 };
}

async function decodePlainCmyk(bytes: Uint8Array): Promise<Raster> {
  const image = await openImage(bytes, { failOn: "none", unlimited: true, ignoreIcc: true });
  const { data, info } = await image
    .pipelineColourspace("cmyk")
    .toColourspace("cmyk")
    .raw()
    .toUint8Array();
  return srgbOfInks({ width: info.width, height: info.height, channels: 4, data });
}

/** Asks sharp only where our own reading of the header does not settle it. */
async function colourModelOf(
  bytes: Uint8Array,
  frame?: Frame,
): Promise<"gray" | "colour" | "plain-cmyk"> {
  const components = frame && hasDecodableSize(frame) ? frame.components : undefined;
  if (components === Components.Gray) return "gray";
  if (components === Components.Colour) return "colour";
  const { space, hasProfile, channels } = await checkedMetadata(bytes);
  if (space === "cmyk" && !hasProfile) return "plain-cmyk";
  return channels === 1 ? "gray" : "colour";
}

async function sparkPixels({ bytes }: WholeFile): Promise<Raster> {
  const { frame, fault } = surveyJpeg(bytes);
  if (fault) throw new Error(fault);
  const model = await colourModelOf(bytes, frame);
  if (model === "plain-cmyk") return toSparkLayout(await decodePlainCmyk(bytes), 3);
  const gray = model === "gray";
  const raster = await decodeWithSharp(bytes, { gray, applyProfile: !gray, tolerant: true });
  return toSparkLayout(raster, gray ? 1 : 3);
}

async function verify(file: MediaFile): Promise<Glance> {
  const bytes = await readWhole(file);
  const { frame } = surveyJpeg(bytes);
  if (!frame || !hasDecodableSize(frame)) await checkedMetadata(bytes);
  refuseZeroedPixels(bytes);
  const glance = await verifyStill(bytes, LOST_PIXELS);
  refuseBrokenExif(await jpegExif(fileOfBytes(bytes)));
  return glance;
}

export const jpeg: Kind = {
  type: "jpg",
  name: "JPEG",
  medium: "image",
  extensions: ["jpg", "jpeg", "jpe", "jfif"],
  claim: claimJpeg,
  facts: jpegFacts,
  exif: jpegExif,
  sparkShape,
  drawPlain,
  verifyPlain,
  plainSparkPixels,
  loadDecoder: sharpLibrary,
  preview: (file, request) => drawWithSharp(file, request, { damageWarnings: LOST_PIXELS }),
  verify,
  sparkPixels,
};
