import { decodeByMetadata } from "../common/decoding";
import { drawWithSharp, verifyEveryFrame } from "../common/drawing";
import type { Kind } from "../common/kind";
import { sharpLibrary } from "../common/vips";
import { webpExif, webpFacts } from "./headers/webp";

export const webp: Kind = {
  type: "webp",
  name: "WebP",
  medium: "image",
  extensions: ["webp"],
  facts: webpFacts,
  exif: webpExif,
  loadDecoder: sharpLibrary,
  preview: drawWithSharp,
  verify: verifyEveryFrame,
  sparkPixels: ({ bytes }) => decodeByMetadata(bytes, { applyProfile: false }),
};
