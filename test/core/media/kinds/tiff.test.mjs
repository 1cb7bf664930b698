import sharp from "sharp";
import { expect, test } from "vitest";
import { fileOfBytes } from "../../../../src/core/media/common/file";
import { drawPicture, readFacts } from "../../../../src/core/media/pictures";
import { verifyFile } from "../../../support/verifying.mjs";
import { BLUE, GREEN, quadrants, quarterColours, RED, WHITE } from "../../../support/pictures.mjs";
import { pixelsOf, tiff, valuesOf } from "../../../support/rasters.mjs";

const draw = (bytes, request) =>
  drawPicture(fileOfBytes(bytes), { size: 64, detailed: true, ...request });
const verify = (bytes) => verifyFile(fileOfBytes(bytes), "tif");
const ramp = (x, y, band = 0) => 300 + 10 * x + y + 1000 * band;
const gray = (level) => [level, level, level, 255];

/** A file of any size whose bytes past `head` are computed, and which counts what is read. */
function hugeFile(head, size, byteAt) {
  const file = {
    size,
    bytesRead: 0,
    async read(start, end) {
      const bytes = Buffer.alloc(Math.min(end, size) - start, byteAt(start));
      if (start < head.length) head.copy(bytes, 0, start);
      file.bytesRead += bytes.length;
      return bytes;
    },
  };
  return file;
}

test.each([
  ["16 bits", { Class: Uint16Array }],
  [
    "big-endian differences",
    { Class: Uint16Array, predictor: true, deflate: true },
    { bigEndian: true },
  ],
  ["signed tiles", { Class: Int32Array, tile: 16, deflate: true }],
  ["a BigTIFF of floats", { Class: Float32Array }, { big: true }],
  ["big-endian doubles", { Class: Float64Array }, { big: true, bigEndian: true }],
  ["64-bit integers", { Class: BigInt64Array, at: (x, y) => BigInt(ramp(x, y)) }],
])("%s: valid, and stretched to their range", async (_, page, form) => {
  const bytes = tiff({ at: ramp, ...page }, form);
  const drawing = await draw(bytes);
  expect(drawing).toMatchObject({
    treatment: "stretched",
    samples: { bands: 1, range: [300, 625] },
  });
  const { at } = await pixelsOf(drawing);
  expect([at(0, 0), at(16, 2), at(31, 15)]).toEqual([gray(0), gray(127), gray(255)]);
  expect(await verify(bytes)).toBeUndefined();
});

test.each([false, true])("any band can be chosen (planar: %s)", async (planar) => {
  const bytes = tiff({ Class: Uint16Array, bands: 13, at: ramp, planar, tile: 16, deflate: true });
  expect((await draw(bytes)).samples).toEqual({ bands: 13, range: [300, 2625] });
  expect((await draw(bytes, { band: 12 })).samples.range).toEqual([12_300, 12_625]);
  expect(await verify(bytes)).toBeUndefined();
});

test("raw values are not stretched", async () => {
  const drawing = await draw(tiff({ Class: Uint16Array, at: (x) => 257 * x }), { raw: true });
  expect([drawing.treatment, (await pixelsOf(drawing)).at(20, 0)]).toEqual([undefined, gray(20)]);
});

test("NaN and no-data are clear, and outside the range", async () => {
  const at = (x, y) => [NaN, -3.4e38][x] ?? ramp(x, y);
  const drawing = await draw(tiff({ Class: Float32Array, at, tags: { 42113: "-3.4e+38\0" } }));
  const pixels = await pixelsOf(drawing);
  expect(drawing.samples.range).toEqual([320, 625]);
  expect([0, 1, 2].map((x) => pixels.at(x, 0)[3])).toEqual([0, 0, 255]);
});

test("one hot pixel does not blacken the rest", async () => {
  const drawing = await draw(
    tiff({ Class: Uint16Array, at: (x, y) => (x + y ? ramp(x, y) : 60_000) }),
  );
  expect(drawing.samples.range[1]).toBe(60_000);
  expect((await pixelsOf(drawing)).at(16, 2)[0]).toBeGreaterThan(100);
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  "orientation %i is set upright as in a picture",
  async (turn) => {
    const rgb = await quadrants(32, 16).raw().toBuffer();
    const at = (x, y, band) => rgb[3 * (32 * y + x) + band];
    const of = (Class) => tiff({ Class, at, bands: 3, tags: { 262: [2], 274: [turn] } });
    const [deep, plain] = [await draw(of(Uint16Array)), await draw(of(Uint8Array))];
    expect(await quarterColours(deep.image.bytes)).toEqual(await quarterColours(plain.image.bytes));
    const width = turn < 5 ? 32 : 16;
    expect([deep.image.width, (await pixelsOf(deep)).width, deep.facts.width]).toEqual([
      width,
      width,
      width,
    ]);
  },
);

test.each(["lzw", "packbits", "deflate", "jpeg", "webp"])(
  "decodes %s as libtiff does",
  async (compression) => {
    const noise = valuesOf(
      Uint8Array,
      64,
      64,
      (x, y, band) => (x * x * 7 + y * y * y + 90 * band) % 251,
      3,
    );
    const source = sharp(noise, { raw: { width: 64, height: 64, channels: 3 } });
    for (const tile of [false, true]) {
      const bytes = await source
        .clone()
        .tiff({ compression, tile, tileWidth: 48, tileHeight: 48 })
        .toBuffer();
      const drawn = await draw(bytes, { band: 1 });
      const green = (image) => sharp(image).extractChannel(1).raw().toBuffer();
      expect(await green(drawn.image.bytes)).toEqual(await green(bytes));
      expect(await verify(bytes)).toBeUndefined();
    }
  },
);

test("decodes Zstandard, the float predictor, 12 bits and half floats", async () => {
  const rangeOf = async (page, ...block) =>
    (await draw(tiff({ width: 2, height: 1, blocks: [Buffer.from(block)], ...page }))).samples
      .range;
  const zstd = [0x28, 0xb5, 0x2f, 0xfd, 0x20, 4, 0x21, 0, 0, 0, 1, 0, 2];
  expect(await rangeOf({ Class: Uint16Array, tags: { 259: [50_000] } }, ...zstd)).toEqual([
    256, 512,
  ]);
  const differences = [0x3f, 0x01, 0x80, 0x60, 0xe0, 0, 0, 0];
  expect(await rangeOf({ Class: Float32Array, tags: { 317: [3] } }, ...differences)).toEqual([
    1.5, 2.5,
  ]);
  expect(await rangeOf({ tags: { 258: [12] } }, 0x12, 0x3a, 0xbc)).toEqual([0x123, 0xabc]);
  expect(await rangeOf({ tags: { 258: [16], 339: [3] } }, 0, 0xb8, 0, 0x41)).toEqual([-0.5, 2.5]);
});

test("subsampled YCbCr has its colours", async () => {
  const unit = (luma, blue, red) => [luma, luma, luma, luma, blue, red];
  const units = [unit(76, 85, 255), unit(150, 44, 21), unit(29, 255, 107), unit(255, 128, 128)];
  const blocks = [Buffer.from(units.flat())];
  const { image } = await draw(tiff({ width: 4, height: 4, bands: 3, blocks, tags: { 262: [6] } }));
  expect(await quarterColours(image.bytes)).toEqual([RED, GREEN, BLUE, WHITE]);
});

test("pages are counted without overviews, and each can be drawn", async () => {
  const bytes = tiff([
    { Class: Uint16Array, at: ramp, bands: 2 },
    { Class: Uint16Array, at: ramp, bands: 2, width: 16, height: 8, tags: { 254: [1] } },
    { Class: Int16Array, at: (x) => -x, width: 10 },
  ]);
  expect(await readFacts(fileOfBytes(bytes))).toEqual({
    type: "image/tiff",
    width: 32,
    height: 16,
    channels: 2,
    pages: 2,
  });
  expect(await draw(bytes, { page: 1 })).toMatchObject({
    image: { width: 10 },
    samples: { range: [-9, 0] },
  });
});

test("a later page of an ordinary picture is drawn at its own size", async () => {
  const page = (width, level) => ({ width, bands: 3, at: () => level, tags: { 262: [2] } });
  const drawing = await draw(tiff([page(32, 10), page(8, 200)]), { page: 1 });
  expect([drawing.image.width, (await pixelsOf(drawing)).at(0, 0)]).toEqual([8, gray(200)]);
});

test("4 GB in one strip is drawn from a few of its rows", async () => {
  const head = tiff({ width: 40_000, height: 100_000, blocks: [Buffer.alloc(1)] });
  const file = hugeFile(head, head.length + 4e9, (at) => (at < 2e9 ? 100 : 250));
  const drawing = await drawPicture(file, { size: 50 });
  const { at, width, height } = await pixelsOf(drawing);
  expect([drawing.problem, width, height]).toEqual([undefined, 20, 50]);
  expect([at(10, 5), at(10, 45)]).toEqual([gray(100), gray(250)]);
  expect(file.bytesRead).toBeLessThan(30e6);
});

test("a large raster is drawn from its overview", async () => {
  const large = { width: 64_000, height: 32_000, blocks: [Buffer.alloc(1)] };
  const overview = { width: 64, height: 32, at: ramp, tags: { 254: [1] } };
  const head = tiff([large, overview].map((page) => ({ Class: Uint16Array, ...page })));
  const file = hugeFile(head, 5e9, () => 0);
  const { image, samples, details } = await drawPicture(file, { size: 64, detailed: true });
  expect([image.width, samples.range]).toEqual([64_000, [300, 961]]);
  expect(details).toContainEqual(["Range", "estimated from a sample"]);
  expect(file.bytesRead).toBeLessThan(1e6);
});

test("without overviews, a bounded share of the tiles is read, and the details say so", async () => {
  const offsets = Array.from({ length: 3600 }, (_, i) => 1e6 + i * 2 ** 20);
  const blocks = offsets.map(() => Buffer.alloc(0));
  const head = tiff({ width: 61_440, height: 61_440, tile: 1024, blocks, tags: { 324: offsets } });
  const file = hugeFile(head, 4e9, () => 250);
  const { details, problem } = await drawPicture(file, { size: 64, detailed: true });
  expect([problem, details.at(-1)]).toEqual([undefined, ["Drawn from", "6.7% of its tiles"]]);
  expect(file.bytesRead).toBeLessThan(260e6);
});

test.each([false, true])("a cut in any page is damage (deflate: %s)", async (deflate) => {
  const page = { Class: Uint16Array, at: ramp, tile: 16, deflate };
  const [one, two] = [tiff(page), tiff([page, page])];
  for (const length of [20, one.length - 1, one.length + 10, two.length - 1])
    expect(await verify(two.subarray(0, length))).toMatchObject({ kind: "damaged" });
  expect(await draw(one.subarray(0, -20))).toMatchObject({
    image: { width: 32 },
    problem: { kind: "damaged" },
  });
});

test("a tile that does not decode is damage, also in an ordinary picture", async () => {
  const bytes = tiff({ at: ramp, bands: 3, tile: 16, deflate: true, tags: { 262: [2] } });
  bytes.fill(0xff, bytes.length - 60, bytes.length - 30);
  expect([(await verify(bytes))?.kind, (await draw(bytes)).problem?.kind]).toEqual([
    "damaged",
    "damaged",
  ]);
});

test("tiles that a sparse file leaves out are no damage", async () => {
  const bytes = tiff({ at: ramp, tile: 16, deflate: true, tags: { 324: [0, 0], 325: [0, 0] } });
  expect([await verify(bytes), (await draw(bytes)).problem]).toEqual([undefined, undefined]);
});

test.each([
  [{ 259: [34712] }, /JPEG 2000/],
  [{ 259: [8], 339: [6] }, /complex/],
])("what cannot be judged is unsupported: %o", async (tags, reason) => {
  const bytes = tiff({ at: ramp, tile: 16, tags });
  const problem = { kind: "unsupported", reason: expect.stringMatching(reason) };
  expect([await verify(bytes), (await draw(bytes)).problem]).toEqual([problem, problem]);
});
