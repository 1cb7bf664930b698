import { createHash } from "node:crypto";
import sharp from "sharp";

/** A JPEG of soft blotches. Each seed gives another picture. */
export function scene(seed, width = 320) {
  const blotches = createHash("shake128", { outputLength: 12 * 9 * 3 })
    .update(`${seed}`)
    .digest();
  return sharp(blotches, { raw: { width: 12, height: 9, channels: 3 } })
    .resize(width)
    .jpeg()
    .toBuffer();
}

/** Class folders in two splits, with one leak, one conflict, a cut file and an empty one. */
export async function splitsWithCopies() {
  return {
    "test/cat/e.jpg": await scene(5),
    "test/cat/small.jpg": await scene(1, 160),
    "test/dog/f.jpg": await scene(6),
    "train/cat/a.jpg": await scene(1),
    "train/cat/b.jpg": await scene(2),
    "train/cat/cut.jpg": (await scene(7)).subarray(0, 2000),
    "train/cat/empty.jpg": "",
    "train/dog/c.jpg": await scene(3),
    "train/dog/d.jpg": await scene(4),
    "train/dog/twin.jpg": await scene(2),
  };
}
