import type { Metadata } from "sharp";
import { drawWithSharp, verifyStill } from "../common/drawing";
import { readWhole, type MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import { checkedMetadata, openImage, sharpLibrary } from "../common/vips";
import { isCut } from "./heic/boxes";

async function metadataOf(file: MediaFile): Promise<Metadata> {
  const image = await openImage(await readWhole(file), { failOn: "none" });
  return image.metadata();
}

export const avif: Kind = {
  type: "avif",
  name: "AVIF",
  medium: "image",
  extensions: ["avif", "heif"],
  async facts(file) {
    const { autoOrient, channels } = await metadataOf(file);
    return { ...autoOrient, channels };
  },
  exif: async (file) => (await metadataOf(file)).exif,
  loadDecoder: sharpLibrary,
  preview: drawWithSharp,
  async verify(file) {
    if (await isCut(file)) throw new Error("it is cut short");
    const bytes = await readWhole(file);
    await checkedMetadata(bytes);
    return verifyStill(bytes);
  },
};
