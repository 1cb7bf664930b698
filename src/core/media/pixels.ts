// Has a file's kind decode it for Spark's `image` source. This runs in a decoder process.
import { Undecodable, type Shape } from "./common/raster";
import { decoderMessage } from "./common/vips";
import { kindOfType } from "./kinds";
import { sniff } from "./sniff";

/** `notable` marks a file that Spark might have decoded. */
export type Decoded =
  (Shape & { data?: Uint8Array; note?: string }) | { invalid: string; notable: boolean };

export async function decodePixels(bytes: Uint8Array, withData: boolean): Promise<Decoded> {
  const { type, label } = await sniff(bytes);
  const kind = kindOfType(type);
  if (!kind?.sparkPixels) return { invalid: `Spark does not decode it (${label})`, notable: false };
  await kind.loadDecoder?.();
  try {
    const { data, note, ...shape } = await kind.sparkPixels({ bytes });
    return withData ? { ...shape, data, note } : shape;
  } catch (error) {
    return { invalid: decoderMessage(error), notable: error instanceof Undecodable };
  }
}
