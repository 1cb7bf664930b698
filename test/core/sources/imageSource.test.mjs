import sharp from "sharp";
import { expect, test } from "vitest";
import { drawPhoto } from "../../../harness/samples.mjs";
import { read } from "../../../src/core/library";
import { layOut, temporaryFolder } from "../../support/files.mjs";
import { bmp, pngClaiming, quadrants } from "../../support/pictures.mjs";

const raw = (channels, ...bytes) =>
  sharp(Buffer.from(bytes), { raw: { width: 2, height: 1, channels } });
const imageOf = async (bytes) =>
  (await (await read.format("image").load(layOut({ file: bytes }))).collect())[0].image;

test.each([
  ["RGB PNG", () => raw(3, 1, 2, 3, 4, 5, 6).png().toBuffer(), 16, [3, 2, 1, 6, 5, 4]],
  [
    "RGBA PNG",
    () => raw(4, 1, 2, 3, 255, 4, 5, 6, 7).png().toBuffer(),
    24,
    [3, 2, 1, 255, 6, 5, 4, 7],
  ],
  ["gray PNG", () => raw(1, 10, 200).toColourspace("b-w").png().toBuffer(), 0, [10, 200]],
  [
    "TIFF",
    () => raw(3, 1, 2, 3, 4, 5, 6).tiff({ compression: "deflate" }).toBuffer(),
    16,
    [3, 2, 1, 6, 5, 4],
  ],
  [
    "WebP",
    () => raw(3, 1, 2, 3, 4, 5, 6).webp({ lossless: true }).toBuffer(),
    16,
    [3, 2, 1, 6, 5, 4],
  ],
  ["BMP", () => bmp({ width: 2, rows: [[3, 2, 1, 6, 5, 4]] }), 16, [3, 2, 1, 6, 5, 4]],
])("a %s gives OpenCV's layout", async (_, make, mode, data) => {
  expect(await imageOf(await make())).toMatchObject({
    width: 2,
    height: 1,
    nChannels: data.length / 2,
    mode,
    data: Uint8Array.from(data),
  });
});

test("EXIF orientation is ignored, as in Spark", async () => {
  expect(
    await imageOf(await quadrants().withMetadata({ orientation: 6 }).jpeg().toBuffer()),
  ).toMatchObject({ width: 96, height: 64 });
});

test("what does not decode is an invalid row, or with dropInvalid a skipped file", async () => {
  const root = layOut({
    "k=1/good.png": await quadrants().png().toBuffer(),
    "k=1/text.png": "words",
    "k=2/huge.png": pngClaiming(60_000, 60_000),
  });
  const rows = await (
    await read.format("image").load(root)
  )
    .select("image.width", "image.mode", "k")
    .collect();
  expect(rows).toEqual([
    { width: 96, mode: 16, k: 1 },
    { width: -1, mode: -1, k: 1 },
    { width: -1, mode: -1, k: 2 },
  ]);
  const kept = await read.format("image").option("dropInvalid", true).load(root);
  expect([await kept.count(), kept.explain().length]).toEqual([1, 2]);
});

test("headers alone give the same shape as decoding, also for files that are cut short", async () => {
  const photo = await drawPhoto(3, 120, 90);
  const wholes = [
    photo,
    ...(await Promise.all(
      ["png", "gif", "webp", "tiff"].map((format) => sharp(photo).toFormat(format).toBuffer()),
    )),
  ];
  const files = wholes.flatMap((whole, i) =>
    [1, 0.99, 0.5, 0.02].map((share) => [`${i}-${share}`, whole.subarray(0, whole.length * share)]),
  );
  const df = await read.format("image").load(layOut(Object.fromEntries(files)));
  const decoded = (await df.collect()).map(({ image: { width, height, nChannels } }) => ({
    width,
    height,
    nChannels,
  }));
  expect(await df.select("image.width", "image.height", "image.nChannels").collect()).toEqual(
    decoded,
  );
});

test("pixels are exported and read back", async () => {
  const df = await read
    .format("image")
    .load(layOut({ "k=1/a.png": await quadrants(4, 2).png().toBuffer(), "k=2/b": "words" }));
  const path = `${temporaryFolder()}/t.parquet`;
  await df.write.save(path);
  expect(await (await read.format("parquet").load(path)).collect()).toEqual(await df.collect());
});
