import { decodeByMetadata } from "../common/decoding";
import { drawWithSharp, verifyEveryFrame } from "../common/drawing";
import { refuseBrokenExif } from "../common/exifHeader";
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
  async verify(file) {
    const glance = await verifyEveryFrame(file);
    refuseBrokenExif(await webpExif(file));
    return glance;
  },
  sparkPixels: ({ bytes }) => decodeByMetadata(bytes, { applyProfile: false }),
};
