// A block in Esri's LERC, which may lie inside Deflate or Zstandard.
import { needLibrary } from "../../common/libraries";
import { Undecodable } from "../../common/raster";
import type { Values } from "../rasters/grid";
import { decodeZstd, inflate, isZstd } from "./compressions";

const SIGNATURE = "Lerc2 ";
const NEWEST_VERSION = 5;
/** A blob is no longer than its samples, but for its header and mask. */
const HEADER_ROOM = 1 << 16;

function isLerc(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, SIGNATURE.length)) === SIGNATURE;
}

async function unwrap(stored: Uint8Array, length: number): Promise<Uint8Array> {
  if (isLerc(stored)) return stored;
  return isZstd(stored) ? decodeZstd(stored) : inflate(stored, 2 * length + HEADER_ROOM);
}

export async function decodeLerc(stored: Uint8Array, length: number): Promise<Values> {
  const { default: lerc } = await needLibrary(import("lerc"));
  const blob = new Uint8Array(await unwrap(stored, length));
  const version = blob[SIGNATURE.length];
  if (isLerc(blob) && version > NEWEST_VERSION)
    throw new Undecodable(`version ${version} of LERC cannot be decoded here`);
  try {
    const { pixels, mask } = lerc.decode(blob.buffer, { returnPixelInterleavedDims: true });
    const [values] = pixels;
    const bands = values.length / (mask?.length ?? 1);
    // An array of integers takes NaN as 0.
    mask?.forEach((valid, i) => valid || values.fill(NaN, i * bands, (i + 1) * bands));
    return values;
  } catch (cause) {
    throw new Error("its LERC data is damaged", { cause });
  }
}
