import sharp from "sharp";
import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { below, layOut } from "../../support/files.mjs";

function seeded(seed) {
  let state = seed * 2654435761 + 1;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

const drawn = (body) =>
  sharp(
    Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="320" height="240">${body}</svg>`),
  );

/** Soft blots of many sizes, whose frequencies fall off as a photograph's do. */
function scene(seed) {
  const random = seeded(seed);
  const blots = Array.from({ length: 60 }, (_, i) => {
    const colour = `hsl(${random() * 360}, 60%, ${10 + random() * 80}%)`;
    return `<circle cx="${random() * 320}" cy="${random() * 240}" r="${300 / (i + 1) ** 0.7}" fill="${colour}"/>`;
  });
  return drawn(blots.join("")).flatten().blur(1.5).jpeg({ quality: 90 }).toBuffer();
}

/** The same ruled page each time, filled in with lines of other lengths. */
function form(seed) {
  const random = seeded(seed);
  const lines = Array.from({ length: 10 }, (_, i) => {
    const box = `<rect x="20" y="${20 + i * 20}" width="280" height="16" fill="none" stroke="#555"/>`;
    return `${box}<rect x="90" y="${27 + i * 20}" width="${20 + random() * 120}" height="2"/>`;
  });
  return drawn(lines.join("")).flatten({ background: "white" }).png().toBuffer();
}

const MARK = Buffer.from(
  '<svg width="110" height="14"><rect width="110" height="14" fill="white" opacity=".6"/></svg>',
);
const ALTERATIONS = {
  "recompressed.jpg": (image) => image.jpeg({ quality: 30 }),
  "halved.webp": (image) => image.resize(160).webp(),
  "squashed.png": (image) => image.resize(224, 224, { fit: "fill" }).png(),
  "gray.tif": (image) => image.toColourspace("b-w").tiff(),
  "brighter.jpg": (image) => image.linear(1.25),
  "watermarked.jpg": (image) => image.composite([{ input: MARK, left: 20, top: 200 }]),
  "mirrored.gif": (image) => image.flop().gif(),
  "turned.jpg": (image) => image.rotate(90),
  "cropped.jpg": (image) => image.extract({ left: 16, top: 12, width: 288, height: 216 }),
  "cropped at a corner.jpg": (image) =>
    image.extract({ left: 16, top: 12, width: 304, height: 228 }),
};

async function numbered(count, extension, draw) {
  const files = {};
  for (let i = 0; i < count; i++) files[`${i}.${extension}`] = await draw(i);
  return files;
}

async function pairsIn(files, options = { near: true }) {
  const root = layOut(files);
  const findings = await (await read.option("recursiveFileLookup", true).load(root)).check(options);
  return findings
    .map(({ path, problem, of }) => `${problem} ${below(root, path)} of ${below(root, of)}`)
    .sort();
}

test("finds each kind of altered copy, and nothing else", async () => {
  const files = await numbered(40, "jpg", scene);
  const expected = [];
  for (const [i, [name, alter]] of Object.entries(ALTERATIONS).entries()) {
    files[name] = await alter(sharp(files[`${i}.jpg`])).toBuffer();
    expected.push(`near-duplicate ${name} of ${i}.jpg`);
  }
  expect(await pairsIn(files)).toEqual(expected.sort());
  expect(await pairsIn(files, {})).toEqual([]);
});

test("more copies of one picture than it has neighbours are one group", async () => {
  const original = await scene(1);
  const files = await numbered(30, "jpg", (i) =>
    sharp(original)
      .jpeg({ quality: 50 + i })
      .toBuffer(),
  );
  files["cropped.jpg"] = await ALTERATIONS["cropped.jpg"](sharp(original)).toBuffer();
  const pairs = await pairsIn(files);
  expect(pairs.filter((pair) => pair.endsWith(" of 0.jpg"))).toHaveLength(30);
});

test("forms of one design are not copies, but a converted one is; blank pictures are none", async () => {
  const files = await numbered(60, "png", form);
  files["again.jpg"] = await sharp(files["7.png"]).jpeg({ quality: 90 }).toBuffer();
  for (const background of ["white", "black"])
    files[`${background}.png`] = await drawn("").flatten({ background }).png().toBuffer();
  expect(await pairsIn(files)).toEqual(["near-duplicate again.jpg of 7.png"]);
});

test("an export keeps the held-out one of near copies", async () => {
  const original = await scene(2);
  const smaller = await sharp(original).resize(200).toBuffer();
  const root = layOut({ "train/a.jpg": original, "train/b.jpg": original, "val/c.jpg": smaller });
  const df = await read.option("recursiveFileLookup", true).load(root);
  expect(await df.check({ near: true })).toMatchObject([
    { problem: "duplicate", leak: false },
    { problem: "near-duplicate", leak: true },
  ]);
  const { leftOut } = await df.write
    .option("withoutProblems", true)
    .option("near", true)
    .save(`${layOut({})}/out.parquet`);
  expect(leftOut.map(({ path }) => below(root, path))).toEqual(["train/a.jpg", "train/b.jpg"]);
});
