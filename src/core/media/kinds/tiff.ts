import { asBuffer } from "../common/bytes";
import { decodeByMetadata } from "../common/decoding";
import { drawWithSharp } from "../common/drawing";
import { fileOfBytes, readWhole, type MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { Drawing, PreviewRequest } from "../common/preview";
import type { Sniffed } from "../common/sniffed";
import { sharpLibrary } from "../common/vips";

/** TIFF and BigTIFF, in each byte order. */
const SIGNATURES = ["49492a00", "49492b00", "4d4d002a", "4d4d002b"];
const CLASSIC_VERSION = 42;
const FIELD_BYTES = 12;
/** The bytes in one value of each field type. */
const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8];

/** file-type gives up on a TIFF whose directory lies past the head. */
function recognize(head: Uint8Array): Sniffed | undefined {
  if (!SIGNATURES.includes(asBuffer(head).toString("hex", 0, 4))) return undefined;
  return { type: "tif", mime: "image/tiff", label: "TIFF image" };
}

/** Whether a field of the first page lies past the end. libtiff goes on without it, but Pillow refuses the file. */
function lacksFields({ buffer, byteOffset, length }: Uint8Array): boolean {
  if (length < 8) return true;
  const view = new DataView(buffer, byteOffset, length);
  const little = view.getUint8(0) === 0x49;
  // BigTIFF has another layout.
  if (view.getUint16(2, little) !== CLASSIC_VERSION) return false;
  const directory = view.getUint32(4, little);
  if (directory + 2 > length) return true;
  const end = directory + 2 + FIELD_BYTES * view.getUint16(directory, little);
  if (end > length) return true;
  for (let at = directory + 2; at < end; at += FIELD_BYTES) {
    const type = view.getUint16(at + 2, little);
    const count = view.getUint32(at + 4, little);
    const size = (VALUE_BYTES[type] ?? 0) * count;
    // Up to four bytes lie in the field itself.
    if (size > 4 && view.getUint32(at + 8, little) + size > length) return true;
  }
  return false;
}

async function preview(file: MediaFile, request: PreviewRequest): Promise<Drawing> {
  const bytes = await readWhole(file);
  const drawing = await drawWithSharp(fileOfBytes(bytes), request);
  if (drawing.problem || !lacksFields(bytes)) return drawing;
  return { ...drawing, problem: { kind: "damaged", reason: "it ends before its last tag" } };
}

export const tiff: Kind = {
  type: "tif",
  name: "TIFF",
  medium: "image",
  extensions: ["tif", "tiff"],
  // A camera's raw files and slide scans look like TIFF, but are not for a TIFF decoder.
  hasLookalikes: true,
  recognize,
  loadDecoder: sharpLibrary,
  preview,
  sparkPixels: ({ bytes }) => decodeByMetadata(bytes, { applyProfile: true }),
};
