import { asBuffer } from "../common/bytes";
import type { Kind } from "../common/kind";
import type { Sniffed } from "../common/sniffed";
import { sharpLibrary } from "../common/vips";
import { readTiffFacts } from "./tiff/pages";
import { previewTiff } from "./tiff/preview";
import { tiffPixels } from "./tiff/sparkPixels";
import { verifyTiff } from "./tiff/verify";

/** TIFF and BigTIFF, in each byte order. */
const SIGNATURES = ["49492a00", "49492b00", "4d4d002a", "4d4d002b"];

/** file-type gives up on a TIFF whose directory lies past the head. */
function recognize(head: Uint8Array): Sniffed | undefined {
  if (!SIGNATURES.includes(asBuffer(head).toString("hex", 0, 4))) return undefined;
  return { type: "tif", mime: "image/tiff", label: "TIFF image" };
}

export const tiff: Kind = {
  type: "tif",
  name: "TIFF",
  medium: "image",
  extensions: ["tif", "tiff"],
  // A camera's raw files and slide scans look like TIFF, but are not for a TIFF decoder.
  hasLookalikes: true,
  recognize,
  facts: readTiffFacts,
  loadDecoder: sharpLibrary,
  preview: previewTiff,
  verify: verifyTiff,
  sparkPixels: tiffPixels,
};
