import type { Kind } from "../common/kind";

/** Named only: sharp carries no decoder for it. */
export const heic: Kind = {
  type: "heic",
  name: "HEIC",
  medium: "image",
  extensions: ["heic", "heif"],
};
