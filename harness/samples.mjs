// Draws small datasets to try the extension on, with the flaws that real ones have.
import fs from "node:fs";
import path from "node:path";
import sharp from "sharp";

const SCENES = {
  coast: { sky: [200, 45], land: 200, ridge: 0.03 },
  desert: { sky: [15, 45], land: 28, ridge: 0.1 },
  forest: { sky: [195, 80], land: 135, ridge: 0.16 },
  mountain: { sky: [235, 340], land: 245, ridge: 0.34 },
};
const SCENE_NAMES = Object.keys(SCENES);
const SEASONS = ["spring", "summer", "autumn", "winter"];

export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x6d2b79f5;
    return (state >>> 8) / 2 ** 24;
  };
}

function landscape(random, width, height, { sky, land, ridge }) {
  const colour = (hue, saturation, lightness) =>
    `hsl(${Math.round(hue + random() * 30 + 345) % 360},${saturation}%,${lightness}%)`;
  const hills = [0, 1, 2, 3].map((layer) => {
    const points = Array.from(
      { length: 9 },
      (_, i) => `${i * 12.5},${52 + layer * 12 - random() * ridge * 100}`,
    );
    return `<polygon points="0,100 ${points.join(" ")} 100,100" fill="${colour(land, 48, 56 - layer * 11)}"/>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 100 100" preserveAspectRatio="none">
    <linearGradient id="sky" x2="0" y2="0.6"><stop stop-color="${colour(sky[0], 70, 58)}"/><stop offset="1" stop-color="${colour(sky[1], 90, 84)}"/></linearGradient>
    <rect width="100" height="100" fill="url(#sky)"/>
    <ellipse cx="${15 + random() * 70}" cy="${14 + random() * 22}" rx="${(8 * height) / width}" ry="8" fill="#fff8dc"/>${hills.join("")}</svg>`;
}

/** A JPEG of a landscape. Its grain makes it as hard to decode as a photograph. */
export async function drawPhoto(
  seed,
  width,
  height,
  scene = SCENE_NAMES[seed % SCENE_NAMES.length],
) {
  const random = seededRandom(seed);
  const pixels = await sharp(Buffer.from(landscape(random, width, height, SCENES[scene])))
    .removeAlpha()
    .raw()
    .toBuffer();
  const grainy = new Uint8ClampedArray(pixels);
  for (let i = 0; i < grainy.length; i++) grainy[i] += random() * 24 - 12;
  return sharp(grainy, { raw: { width, height, channels: 3 } })
    .jpeg({ quality: 90 })
    .toBuffer();
}

/** Makes `landscapes/` in the folder, unless it is there, and returns its path. */
export async function writeSamples(folder) {
  const root = path.join(folder, "landscapes");
  if (fs.existsSync(root)) return root;
  const write = (name, bytes, day = 0) => {
    const file = path.join(root, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, bytes);
    fs.utimesSync(file, new Date(2024, 0, 1 + day, 9, day), new Date(2024, 0, 1 + day, 9, day));
  };
  let seed = 0;
  for (const [split, share] of Object.entries({ train: 4, test: 1 })) {
    for (const [label, count] of Object.entries({
      coast: 12,
      desert: 4,
      forest: 20,
      mountain: 9,
    })) {
      for (let i = 0; i < count * share; i++, seed++) {
        const [width, height] = [
          [480, 360],
          [540, 360],
          [360, 360],
          [300, 400],
        ][((seed * 7) % 9) % 4];
        write(
          `split=${split}/label=${label}/img_${String(seed).padStart(4, "0")}.jpg`,
          await drawPhoto(seed, width, height, label),
          (seed * seed) % 330,
        );
      }
    }
  }
  const original = fs.readFileSync(path.join(root, "split=train/label=coast/img_0000.jpg"));
  write("split=test/label=coast/leaked.jpg", original);
  write("split=train/label=coast/truncated.jpg", original.subarray(0, original.length / 2));
  write(
    "split=train/label=forest/not_found.jpg",
    "<!doctype html><html><body>404 Not Found</body></html>",
  );
  write("split=train/label=forest/_DSC0001.JPG", await drawPhoto(seed, 480, 360, "forest"));
  write("split=train/label=desert/empty.jpg", "");
  return root;
}

/** Makes `scenery/`, with class folders and a label file, unless it is there, and returns its path. */
export async function writeLabelledSample(folder) {
  const root = path.join(folder, "scenery");
  if (fs.existsSync(root)) return root;
  const lines = ["file,season,rating"];
  let seed = 0;
  async function addPhoto(subfolder, scene) {
    const file = `${subfolder}/img_${String(seed).padStart(3, "0")}.jpg`;
    fs.mkdirSync(path.join(root, subfolder), { recursive: true });
    fs.writeFileSync(path.join(root, file), await drawPhoto(1000 + seed++, 480, 360, scene));
    return file;
  }
  for (const [split, count] of Object.entries({ train: 12, val: 4 })) {
    for (const scene of SCENE_NAMES) {
      for (let i = 0; i < count; i++) {
        const file = await addPhoto(`${split}/${scene}`, scene);
        lines.push(`${file},${SEASONS[Math.floor(seed * 1.7) % 4]},${1 + ((seed * 7) % 5)}`);
      }
    }
  }
  fs.writeFileSync(path.join(root, "details.csv"), `${lines.join("\n")}\n`);
  fs.writeFileSync(path.join(root, "README.md"), "Drawn landscapes, with made-up details.\n");
  return root;
}
