// The benchmark's folders. They are made once, and kept between runs.
import { execFileSync } from "node:child_process";
import { randomFillSync } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { cachePath, findProgram, needSystemPackages } from "../harness/tools.mjs";
import { drawPhoto } from "../harness/samples.mjs";
import { photographs } from "./photographs.mjs";

const DISTINCT_PHOTOS = 200;

function partitioned(folders) {
  return (file) =>
    `split=${file % folders < folders * 0.8 ? "train" : "test"}/label=${file % folders}`;
}

function inClassFolders(folders) {
  return (file) => partitioned(folders)(file).replace("split=", "").replace("label=", "class_");
}

/** Each file is a real JPEG, padded to `bytes` where that is given. */
const FOLDERS = {
  million: { files: 1_000_000, folderOf: partitioned(1000), picture: [24, 18] },
  classes: { files: 1_000_000, folderOf: inClassFolders(1000), picture: [24, 18] },
  tenth: { files: 100_000, folderOf: partitioned(100), picture: [24, 18] },
  flat: { files: 500_000, folderOf: () => "", picture: [24, 18] },
  scattered: { files: 100_000, folderOf: (file) => `id=${file}`, picture: [24, 18] },
  few: { files: 20, folderOf: partitioned(4), picture: [24, 18] },
  small: { files: 200_000, folderOf: partitioned(200), picture: [64, 48], bytes: 3000 },
  large: { files: 1, folderOf: () => "", picture: [500, 375], bytes: 1.5e9 },
  photos: { files: 10_000, folderOf: partitioned(20), picture: [500, 375], bytes: 120_000 },
};

// The same pictures and sizes under class folders. Hard links would slow tar, which keeps track of them.
FOLDERS["small-classes"] = { ...FOLDERS.small, folderOf: inClassFolders(200) };
FOLDERS["photo-classes"] = { ...FOLDERS.photos, folderOf: inClassFolders(20) };

const stemOf = (file) => `img_${String(file).padStart(7, "0")}`;

/** The padding is random, so that compression gains as little as on real photographs. */
function padded(jpeg, bytes = jpeg.length) {
  const comments = [];
  for (let left = bytes - jpeg.length; left >= 4; left -= comments.at(-1).length) {
    const comment = randomFillSync(Buffer.allocUnsafe(Math.min(left, 60_000)));
    comment.writeUInt16BE(0xfffe, 0);
    comment.writeUInt16BE(comment.length - 2, 2);
    comments.push(comment);
  }
  return Buffer.concat([jpeg.subarray(0, 2), ...comments, jpeg.subarray(2)]);
}

export async function folder(name) {
  if (!(name in FOLDERS)) return photographs(name);
  const { files, folderOf, picture, bytes } = FOLDERS[name];
  const root = cachePath("bench", name);
  if (fs.existsSync(`${root}.made`)) return root;
  console.error(`Making ${files.toLocaleString("en")} files in ${root}`);
  const photos = await Promise.all(
    Array.from({ length: DISTINCT_PHOTOS }, (_, seed) => drawPhoto(seed, ...picture)),
  );
  const made = new Set();
  for (let file = 0; file < files; file++) {
    const parent = path.join(root, folderOf(file));
    if (!made.has(parent)) fs.mkdirSync(parent, { recursive: true });
    made.add(parent);
    fs.writeFileSync(
      path.join(parent, `${stemOf(file)}.jpg`),
      padded(photos[Math.floor(file / 7) % DISTINCT_PHOTOS], bytes),
    );
  }
  fs.writeFileSync(`${root}.made`, "");
  return root;
}

/** A label file with a line for each of the folder's files, in another order. */
export function labelFile(name) {
  const { files } = FOLDERS[name];
  const file = cachePath("bench", `${name}.csv`);
  if (fs.existsSync(file)) return file;
  const lines = Array.from({ length: files }, (_, line) => {
    const number = (line * 7919) % files;
    return `${stemOf(number)},breed_${number % 120},${(number % 1000) / 8}\n`;
  });
  fs.writeFileSync(file, `id,breed,weight\n${lines.join("")}`);
  return file;
}

/** The folder as a deflated zip. */
export async function zipped(name) {
  const file = cachePath("bench", `${name}.zip`);
  if (fs.existsSync(file)) return file;
  needSystemPackages(findProgram("zip"), "zip");
  // zip gives the file its name only when it is whole.
  execFileSync("zip", ["-qr", file, "."], { cwd: await folder(name) });
  return file;
}
