// YCbCr outside JPEG, which libvips takes for RGB. It is read as JPEG's: full range, with BT.601's weights.
import type { Layout } from "./blocks";
import { Tag } from "./directories";
import { Compression, Photometric, type Page } from "./pages";

const NEUTRAL = 128;

export function isBareYCbCr({ photometric, compression, bands }: Page): boolean {
  return photometric === Photometric.YCbCr && bands === 3 && compression !== Compression.Jpeg;
}

/** The pixels across and down that share one Cb and one Cr. */
async function subsamplingOf({ directory }: Page): Promise<[across: number, down: number]> {
  const [across, down] = await directory.numbers(Tag.Subsampling);
  return [across || 2, down || 2];
}

/** Each unit of `samples` is its pixels' Y, then Cb and Cr. Gives fewer rows if the units run out. */
export async function rgbOfYCbCr(
  samples: ArrayLike<number>,
  { page, blockWidth }: Layout,
  rows: number,
): Promise<Uint8Array> {
  const [across, down] = await subsamplingOf(page);
  const unitLength = across * down + 2;
  const unitsAcross = Math.ceil(blockWidth / across);
  const heldRows = Math.min(rows, down * Math.floor(samples.length / (unitLength * unitsAcross)));
  const rgb = new Uint8ClampedArray(blockWidth * heldRows * 3);
  for (let y = 0, to = 0; y < heldRows; y++) {
    for (let x = 0; x < blockWidth; x++) {
      const unit = (Math.floor(y / down) * unitsAcross + Math.floor(x / across)) * unitLength;
      const luma = samples[unit + (y % down) * across + (x % across)];
      const blue = samples[unit + unitLength - 2] - NEUTRAL;
      const red = samples[unit + unitLength - 1] - NEUTRAL;
      rgb[to++] = luma + 1.402 * red;
      rgb[to++] = luma - 0.344136 * blue - 0.714136 * red;
      rgb[to++] = luma + 1.772 * blue;
    }
  }
  return new Uint8Array(rgb.buffer);
}
