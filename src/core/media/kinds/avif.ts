import { drawWithSharp } from "../common/drawing";
import type { Kind } from "../common/kind";
import { sharpLibrary } from "../common/vips";

export const avif: Kind = {
  type: "avif",
  name: "AVIF",
  medium: "image",
  extensions: ["avif", "heif"],
  loadDecoder: sharpLibrary,
  preview: drawWithSharp,
};
