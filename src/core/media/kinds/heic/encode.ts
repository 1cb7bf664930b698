// Turns decoded pixels into a preview in sRGB.
import { crc32, deflateSync } from "node:zlib";
import { render } from "../../common/drawing";
import type { PreviewImage } from "../../common/preview";
import { openImage } from "../../common/vips";
import type { Decoded } from "./picture";

/** The signature and the IHDR chunk. */
const PNG_HEADER_BYTES = 33;

function withProfile(png: Uint8Array, profile: Uint8Array): Uint8Array {
  const content = Buffer.concat([Buffer.from("iCCPicc\0\0"), deflateSync(profile)]);
  const chunk = Buffer.alloc(content.length + 8);
  chunk.writeUInt32BE(content.length - 4);
  chunk.set(content, 4);
  chunk.writeUInt32BE(crc32(content), content.length + 4);
  return Buffer.concat([png.subarray(0, PNG_HEADER_BYTES), chunk, png.subarray(PNG_HEADER_BYTES)]);
}

export async function encode(decoded: Decoded, size: number): Promise<PreviewImage> {
  const { raster, width, height, isPremultiplied, profile } = decoded;
  const channels = raster.channels as 3 | 4;
  const image = await openImage(raster.data, {
    raw: { width: raster.width, height: raster.height, channels, premultiplied: isPremultiplied },
  });
  const rendering = { size, width, height, lossless: channels === 4 };
  if (!profile) return render(image, rendering);
  // sharp takes a profile only from inside a file.
  const { data } = await image
    .resize(size, size, { fit: "inside", withoutEnlargement: true })
    .png({ compressionLevel: 0 })
    .toUint8Array();
  return render(await openImage(withProfile(data, profile), { failOn: "none" }), rendering);
}
