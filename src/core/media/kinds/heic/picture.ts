// Takes pixels, the colour profile and the EXIF block from an open file.
import { asBuffer } from "../../common/bytes";
import { refuseHugeImage, Undecodable, type Raster } from "../../common/raster";
import { isTrap } from "../../common/wasm";
import { numberAt, textAt, type Heif } from "./libheif";

export interface Decoded {
  /** Upright: the picture, or its thumbnail. */
  raster: Raster;
  /** Of the picture. */
  width: number;
  height: number;
  isPremultiplied: boolean;
  profile?: Uint8Array;
}

const RGB_SPACE = 1;
const RGB_CHROMA = 10;
const RGBA_CHROMA = 11;
const INTERLEAVED_CHANNEL = 10;
/** The place of `strict_decoding` in `heif_decoding_options`. */
const STRICT_OFFSET = 21;
/** Some cameras pad a thumbnail to another shape, with black bars. */
const MOST_SHAPE_DIFFERENCE = 0.02;

function sidesOf({ library }: Heif, handle: number): [width: number, height: number] {
  return [
    library._heif_image_handle_get_width(handle),
    library._heif_image_handle_get_height(handle),
  ];
}

function hasAlpha({ library }: Heif, handle: number): boolean {
  return library._heif_image_handle_has_alpha_channel(handle) !== 0;
}

function thumbnailsOf({ library, primary, allocate, take }: Heif): number[] {
  const count = library._heif_image_handle_get_number_of_thumbnails(primary);
  if (!count) return [];
  const ids = allocate(count * 4);
  library._heif_image_handle_get_list_of_thumbnail_IDs(primary, ids, count);
  return Array.from({ length: count }, (_, i) =>
    take("_heif_image_handle_get_thumbnail", "_heif_image_handle_release", [
      primary,
      numberAt(library, ids + i * 4),
    ]),
  );
}

/** Those that fill `size` and look like the picture, from the smallest. */
function thumbnailsFor(heif: Heif, size: number): number[] {
  const [width, height] = sidesOf(heif, heif.primary);
  const suits = (handle: number): boolean => {
    const [across, down] = sidesOf(heif, handle);
    return (
      Math.max(across, down) >= size &&
      across < width &&
      Math.abs((across * height) / (down * width) - 1) <= MOST_SHAPE_DIFFERENCE &&
      hasAlpha(heif, handle) === hasAlpha(heif, heif.primary)
    );
  };
  const suitable = thumbnailsOf(heif).filter(suits);
  return suitable.sort((a, b) => sidesOf(heif, a)[0] - sidesOf(heif, b)[0]);
}

function decodeImage(
  { library, take }: Heif,
  handle: number,
  chroma: number,
  strict: boolean,
): number {
  const options = library._heif_decoding_options_alloc();
  library.HEAPU8[options + STRICT_OFFSET] = Number(strict);
  try {
    return take(
      "_heif_decode_image",
      "_heif_image_release",
      [handle],
      [RGB_SPACE, chroma, options],
    );
  } finally {
    library._heif_decoding_options_free(options);
  }
}

function rasterOf(heif: Heif, handle: number, strict: boolean): Raster {
  const { library, allocate } = heif;
  const channels = hasAlpha(heif, handle) ? 4 : 3;
  const image = decodeImage(heif, handle, channels === 4 ? RGBA_CHROMA : RGB_CHROMA, strict);
  const width = library._heif_image_get_width(image, INTERLEAVED_CHANNEL);
  const height = library._heif_image_get_height(image, INTERLEAVED_CHANNEL);
  const strideAt = allocate(4);
  const plane = library._heif_image_get_plane_readonly(image, INTERLEAVED_CHANNEL, strideAt);
  if (!plane) throw new Undecodable("its colours cannot be converted");
  const stride = numberAt(library, strideAt);
  const rowBytes = width * channels;
  const data = new Uint8Array(rowBytes * height);
  for (let row = 0; row < height; row++) {
    const start = plane + row * stride;
    data.set(library.HEAPU8.subarray(start, start + rowBytes), row * rowBytes);
  }
  return { width, height, channels, data };
}

function profileOf({ library, primary, allocate, call }: Heif): Uint8Array | undefined {
  const size = library._heif_image_handle_get_raw_color_profile_size(primary);
  if (!size) return undefined;
  const address = allocate(size);
  call("_heif_image_handle_get_raw_color_profile", primary, address);
  return library.HEAPU8.slice(address, address + size);
}

function decodeHandle(heif: Heif, handle: number, strict: boolean): Decoded {
  const [width, height] = sidesOf(heif, heif.primary);
  refuseHugeImage(...sidesOf(heif, handle));
  const raster = rasterOf(heif, handle, strict);
  const isPremultiplied = heif.library._heif_image_handle_is_premultiplied_alpha(handle) !== 0;
  return { raster, width, height, isPremultiplied, profile: profileOf(heif) };
}

/** Unless `strict`, a bad tile is left blank. */
export function decodePicture(heif: Heif, { strict }: { strict: boolean }): Decoded {
  return decodeHandle(heif, heif.primary, strict);
}

/** The smallest that fills `size`, if there is one. */
export function decodeThumbnail(heif: Heif, size: number): Decoded | undefined {
  for (const handle of thumbnailsFor(heif, size)) {
    try {
      return decodeHandle(heif, handle, true);
    } catch (error) {
      // A thumbnail that fails says nothing of the picture.
      if (isTrap(error)) throw error;
    }
  }
  return undefined;
}

/** From its TIFF header on. */
export function exifOf({ library, primary, allocate, call }: Heif): Uint8Array | undefined {
  const count = library._heif_image_handle_get_number_of_metadata_blocks(primary, 0);
  if (!count) return undefined;
  const ids = allocate(count * 4);
  library._heif_image_handle_get_list_of_metadata_block_IDs(primary, 0, ids, count);
  const id = Array.from({ length: count }, (_, i) => numberAt(library, ids + i * 4)).find(
    (each) =>
      textAt(library, library._heif_image_handle_get_metadata_type(primary, each)) === "Exif",
  );
  if (id === undefined) return undefined;
  const size = library._heif_image_handle_get_metadata_size(primary, id);
  if (size < 4) return undefined;
  const address = allocate(size);
  call("_heif_image_handle_get_metadata", primary, id, address);
  // The block begins with the distance to the header.
  const skipped = 4 + asBuffer(library.HEAPU8).readUInt32BE(address);
  return library.HEAPU8.slice(address + skipped, address + size);
}
