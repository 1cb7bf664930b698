// What a photograph's EXIF block says: which way is up, and the camera and the date.
import type { Exif } from "exif-reader";
import { asBuffer } from "./bytes";
import type { Drawing, Facts } from "./preview";

type Details = NonNullable<Drawing["details"]>;

const PREFIX = "Exif\0\0";
const ORIENTATION_TAG = 0x112;
const ENTRY_BYTES = 12;
/** The orientations that turn a picture on its side. */
export const SIDEWAYS = [5, 6, 7, 8];

/** Some containers keep JPEG's prefix before the TIFF structure. */
function withoutPrefix(exif: Uint8Array): Buffer {
  const block = asBuffer(exif);
  return block.toString("latin1", 0, PREFIX.length) === PREFIX
    ? block.subarray(PREFIX.length)
    : block;
}

/** Reads this one tag alone, as it is asked of every photograph in a folder. */
export function orientationOf(exif: Uint8Array): number | undefined {
  const block = withoutPrefix(exif);
  if (block.length < 8) return undefined;
  const view = new DataView(block.buffer, block.byteOffset, block.length);
  const littleEndian = block.toString("latin1", 0, 2) === "II";
  const directory = view.getUint32(4, littleEndian);
  if (directory + 2 > block.length) return undefined;
  const entries = view.getUint16(directory, littleEndian);
  for (let i = 0; i < entries; i++) {
    const at = directory + 2 + i * ENTRY_BYTES;
    if (at + ENTRY_BYTES > block.length) break;
    if (view.getUint16(at, littleEndian) === ORIENTATION_TAG)
      return view.getUint16(at + 8, littleEndian);
  }
  return undefined;
}

/** The facts of a picture as stored, with the sides as it is seen. */
export function upright(stored: Facts, exif: Uint8Array | undefined): Facts {
  const orientation = exif && orientationOf(exif);
  if (!orientation || !SIDEWAYS.includes(orientation)) return stored;
  return { ...stored, width: stored.height, height: stored.width };
}

/** A text beyond ASCII comes as bytes, and cameras pad with zeros. */
function textOf(value: unknown): string {
  const isText = typeof value === "string" || Buffer.isBuffer(value);
  return isText ? value.toString().split("\0")[0].trim() : "";
}

function cameraOf({ Image }: Exif): string {
  const make = textOf(Image?.Make);
  const model = textOf(Image?.Model);
  const [brand] = make.toLowerCase().split(" ");
  return model.toLowerCase().startsWith(brand) ? model : `${make} ${model}`.trim();
}

/** The camera's own clock. An unset one reads as the year 0. */
function dateOf({ Photo }: Exif): string {
  const date = Photo?.DateTimeOriginal ?? Photo?.DateTimeDigitized;
  if (!(date instanceof Date) || !(date.getUTCFullYear() > 1900)) return "";
  const clock = date.toISOString().slice(0, 19).replace("T", " ");
  return `${clock} ${textOf(Photo?.OffsetTimeOriginal)}`.trim();
}

function isPositive(value: unknown): value is number {
  return typeof value === "number" && Number.isFinite(value) && value > 0;
}

function exposureOf({ Photo }: Exif): string {
  const { ExposureTime: seconds, FNumber, ISOSpeedRatings, FocalLength } = Photo ?? {};
  const rounded = (value: number): number => Number(value.toFixed(1));
  const parts = [
    isPositive(seconds) && `${seconds < 0.3 ? `1/${Math.round(1 / seconds)}` : rounded(seconds)} s`,
    isPositive(FNumber) && `f/${rounded(FNumber)}`,
    isPositive(ISOSpeedRatings) && `ISO ${ISOSpeedRatings}`,
    isPositive(FocalLength) && `${rounded(FocalLength)} mm`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** A block that cannot be read gives none: the picture is no worse for it. */
export async function photoDetails(exif: Uint8Array): Promise<Details> {
  const { default: readExif } = await import("exif-reader");
  let tags: Exif;
  try {
    tags = readExif(withoutPrefix(exif));
  } catch {
    return [];
  }
  const details: Details = [
    ["Camera", cameraOf(tags)],
    ["Lens", textOf(tags.Photo?.LensModel)],
    ["Taken", dateOf(tags)],
    ["Exposure", exposureOf(tags)],
  ];
  return details.filter(([, value]) => value);
}
