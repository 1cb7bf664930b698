// Gives one frame, however it is stored, and holds the pixels against what the tags declare.
import { formatBytes } from "../../../base/words";
import { refuseHugeImage, Undecodable } from "../../common/raster";
import { DECODERS } from "./codecs";
import { countFragments, endsWithFragments, MOST_FRAME_BYTES, readFragments } from "./fragments";
import type { Header, PixelData } from "./header";
import { layoutOf, type Frame } from "./layout";
import { compressionOf, isVideo } from "./syntaxes";
import { checkLength, readUncompressed } from "./uncompressed";

export async function readFrame(header: Header, pixels: PixelData, index: number): Promise<Frame> {
  const { set, syntax } = header;
  const layout = layoutOf(set);
  const { width, height, samples, bitsAllocated, frames } = layout;
  if (!width || !height || !bitsAllocated)
    throw new Error("its tags do not give the size of its pixels");
  refuseHugeImage(width, height);
  if ((width * height * samples * bitsAllocated) / 8 > MOST_FRAME_BYTES)
    throw new Undecodable(`a frame is larger than ${formatBytes(MOST_FRAME_BYTES)}`);
  if (pixels.length !== undefined) return readUncompressed(header, pixels, layout, index);
  if (isVideo(syntax))
    throw new Undecodable("its frames are a video, which cannot be decoded here");
  const compression = compressionOf(syntax);
  if (!compression) throw new Undecodable(`its transfer syntax, ${syntax}, cannot be decoded here`);
  return DECODERS[compression](await readFragments(header, pixels, frames, index), layout);
}

/** Throws if pixels are missing. Unless `thorough`, it trusts a file that ends as it should. */
export async function checkPixels(
  header: Header,
  pixels: PixelData,
  thorough: boolean,
): Promise<void> {
  const layout = layoutOf(header.set);
  if (pixels.length !== undefined) return checkLength(header, pixels, layout);
  if (!thorough && (await endsWithFragments(header))) return;
  const fragments = await countFragments(header, pixels);
  if (fragments < layout.frames && !isVideo(header.syntax))
    throw new Error("it has fewer frames than its tags say");
}
