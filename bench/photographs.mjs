// Folders of JPEGs that cost as much to decode as photographs do, each picture unlike the others.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import sharp from "sharp";
import { seededRandom } from "../harness/samples.mjs";
import { cachePath } from "../harness/tools.mjs";

const CLASSES = 20;
const PATCHES = { width: 16, height: 12, channels: 3 };

/** Every other camera file has a wide profile, as a phone's has, and every third is stored sideways. */
function asFromCamera(image, seed) {
  if (seed % 2) image.withIccProfile("p3");
  return seed % 3 ? image : image.withMetadata({ orientation: 6 });
}

/** The grain makes the files about 120 kB and 3.5 MB, with no padding. */
const FOLDERS = {
  pictures: { files: 10_000, width: 500, height: 375, grain: 56, quality: 95 },
  camera: { files: 60, width: 4000, height: 3000, grain: 32, quality: 90, finish: asFromCamera },
};

async function draw(seed, noise, { width, height, quality, finish = (image) => image }) {
  const random = seededRandom(seed);
  const patches = Uint8Array.from(
    { length: PATCHES.width * PATCHES.height * 3 },
    () => 256 * random(),
  );
  const smooth = await sharp(patches, { raw: PATCHES }).resize(width, height).raw().toBuffer();
  const pixels = new Uint8ClampedArray(smooth);
  for (let i = 0; i < pixels.length; i++) pixels[i] += noise[i + seed];
  const image = sharp(pixels, { raw: { width, height, channels: 3 } });
  return finish(image, seed).jpeg({ quality }).toBuffer();
}

export async function photographs(name) {
  const kind = FOLDERS[name];
  const root = cachePath("bench", name);
  if (fs.existsSync(`${root}.made`)) return root;
  console.error(`Making ${kind.files.toLocaleString("en")} files in ${root}`);
  const random = seededRandom(0);
  const noise = new Int8Array(kind.width * kind.height * 3 + kind.files).map(
    () => (random() - 0.5) * kind.grain,
  );
  let next = 0;
  async function work() {
    while (next < kind.files) {
      const seed = next++;
      const file = path.join(root, `class_${seed % CLASSES}`, `img_${seed}.jpg`);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, await draw(seed, noise, kind));
    }
  }
  await Promise.all(Array.from({ length: os.availableParallelism() }, work));
  fs.writeFileSync(`${root}.made`, "");
  return root;
}
