import type { Kind } from "../common/kind";
import { sharpLibrary } from "../common/vips";
import { pngExif, pngFacts } from "./headers/png";
import { previewPng } from "./png/preview";
import { pngPixels } from "./png/sparkPixels";
import { verifyPng } from "./png/verify";

/** It has no `sparkShape`, because only inflating the pixels shows whether they are all there. */
export const png: Kind = {
  type: "png",
  variants: ["apng"],
  name: "PNG",
  medium: "image",
  extensions: ["png", "apng"],
  facts: pngFacts,
  exif: pngExif,
  loadDecoder: sharpLibrary,
  preview: previewPng,
  verify: verifyPng,
  sparkPixels: pngPixels,
};
