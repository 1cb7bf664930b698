// Finds the faults in a PNG's other chunks that libvips forgives and Pillow does not.
import { inflateSync, constants } from "node:zlib";
import { codeOf } from "../../../base/errors";
import { Refused } from "../../common/raster";
import { checksumOf, ColourType, type Chunk, type Structure } from "./chunks";

/** Pillow's `MAX_TEXT_CHUNK` and `MAX_TEXT_MEMORY`. */
const MOST_INFLATED_BYTES = 1 << 20;
const MOST_TEXT_BYTES = 64 << 20;
const LEAST_BYTES: Record<string, number> = { gAMA: 4, cHRM: 32, sRGB: 1, pHYs: 9, acTL: 8 };
const LEAST_TRANSPARENCY_BYTES: Record<number, number> = {
  [ColourType.Gray]: 2,
  [ColourType.Rgb]: 6,
};
/** Those of pixels are verified as they are decoded. */
const PASSED_OVER = ["IDAT", "fdAT", "fcTL", "IEND"];

function damageTo(name: string): Error {
  return new Error(`its ${name} chunk is damaged`);
}

function afterZero(data: Buffer): Buffer {
  const at = data.indexOf(0);
  return data.subarray(at < 0 ? data.length : at + 1);
}

/** Readers ignore a text or profile that does not inflate. */
function inflatedLength(name: string, stream: Buffer): number {
  try {
    const options = { maxOutputLength: MOST_INFLATED_BYTES, finishFlush: constants.Z_SYNC_FLUSH };
    return inflateSync(stream, options).length;
  } catch (error) {
    if (codeOf(error) !== "ERR_BUFFER_TOO_LARGE") return 0;
    throw new Refused(`Pillow refuses it, as its ${name} chunk unpacks to more than 1 MB`);
  }
}

/** Of a text or a profile, each of which follows a keyword. */
function contentLength({ name, data }: Chunk): number {
  const content = afterZero(data);
  if (name === "tEXt") return content.length;
  if (name === "iTXt") {
    const text = afterZero(afterZero(content.subarray(2)));
    const isCompressed = content[0] !== 0;
    return isCompressed ? inflatedLength(name, text) : text.length;
  }
  if (name !== "zTXt" && name !== "iCCP") return 0;
  const [method] = content;
  if (method || (name === "iCCP" && !content.length)) throw damageTo(name);
  return inflatedLength(name, content.subarray(1));
}

/** Throws what is wrong. */
export function verifyMetadata({ chunks, colourType }: Structure): void {
  let textBytes = 0;
  for (const chunk of chunks.filter(({ name }) => !PASSED_OVER.includes(name))) {
    const { name, data, checksum } = chunk;
    if (!/^\w{4}$/.test(name)) throw new Error("one of its chunks is damaged");
    const least = name === "tRNS" ? LEAST_TRANSPARENCY_BYTES[colourType] : LEAST_BYTES[name];
    if (checksum !== checksumOf(chunk) || data.length < least) throw damageTo(name);
    textBytes += contentLength(chunk);
    if (textBytes > MOST_TEXT_BYTES)
      throw new Refused("Pillow refuses it, as it holds more than 64 MB of text");
  }
}
