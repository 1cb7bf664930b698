import type { Metadata } from "sharp";
import { asBuffer } from "../common/bytes";
import { drawWithSharp, verifyStill } from "../common/drawing";
import { readWhole, type MediaFile } from "../common/file";
import type { Glance } from "../common/glance";
import type { Kind } from "../common/kind";
import { Undecodable } from "../common/raster";
import { checkedMetadata, openImage, sharpLibrary } from "../common/vips";
import { isCut } from "./heic/boxes";

async function metadataOf(file: MediaFile): Promise<Metadata> {
  const image = await openImage(await readWhole(file), { failOn: "none" });
  return image.metadata();
}

async function verify(file: MediaFile): Promise<Glance> {
  if (await isCut(file)) throw new Error("it is cut short");
  const bytes = await readWhole(file);
  const isSequence = asBuffer(bytes).toString("latin1", 8, 12) === "avis";
  if (isSequence && asBuffer(bytes).includes("mdat"))
    throw new Undecodable("it is an animation", { what: "animated AVIF" });
  await checkedMetadata(bytes);
  return verifyStill(bytes);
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
  verify,
};
