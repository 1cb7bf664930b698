// A row of the `image` format is right, or invalid.
import sharp from "sharp";
import { expect, test } from "vitest";
import { drawPhoto } from "../../../harness/samples.mjs";
import { readShape } from "../../../src/core/media/headers";
import { decodePixels } from "../../../src/core/media/pixels";
import { pngClaiming } from "../../support/pictures.mjs";
import { png, tiff } from "../../support/rasters.mjs";

const at = (x, y, band) => 10 * (band + 1);
const RGB = { at, bands: 3, tags: { 262: [2] } };
const withMarker = (jpeg, ...marker) =>
  Buffer.from(jpeg).fill(Buffer.from(marker), jpeg.length - 200, jpeg.length - 200 + marker.length);

test.each([
  ["cut tiles", tiff({ ...RGB, tile: 16 }).subarray(0, -100), /ends before/],
  [
    "a damaged tile",
    tiff({ ...RGB, tile: 32, blocks: [Buffer.alloc(50)], deflate: true }),
    /damaged/,
  ],
  ["tiles in JPEG 2000", tiff({ at, tile: 16, tags: { 259: [34712] } }), /JPEG 2000/],
  ["floats", tiff({ at, Class: Float32Array }), /32-bit float/],
  ["signed samples", tiff({ at, Class: Int16Array }), /16-bit signed/],
  ["six bands", tiff({ at, bands: 6 }), /6 bands/],
  ["YCbCr", tiff({ at, bands: 3, tags: { 262: [6], 530: [1, 1] } }), /YCbCr/],
])("a TIFF with %s is invalid, with a note", async (_, bytes, reason) => {
  const invalid = { invalid: expect.stringMatching(reason), notable: true };
  expect([await decodePixels(bytes, true), await decodePixels(bytes, false)]).toEqual([
    invalid,
    invalid,
  ]);
});

test.each([
  ["three bands of gray", { at, bands: 3 }, [30, 20, 10]],
  [
    "four deep bands",
    { at: (...place) => 257 * at(...place), bands: 4, Class: Uint16Array },
    [30, 20, 10, 40],
  ],
  [
    "CMYK",
    { at: (x, y, ink) => [255, 0, 128, 0][ink], bands: 4, tags: { 262: [5] } },
    [187, 255, 0],
  ],
])("a TIFF with %s gives Java's colours", async (_, page, pixel) => {
  const { data } = await decodePixels(tiff({ ...page, width: 1, height: 1 }), true);
  expect([...data]).toEqual(pixel);
});

test("scaling that flattens a 16-bit mask is noted", async () => {
  const noteOf = async (bytes) => (await decodePixels(bytes, true)).note;
  expect(await noteOf(png({ depth: 16, at: (x) => x % 4 }))).toMatch(/4 become 1/);
  expect(await noteOf(tiff({ Class: Uint16Array, at: (x) => x % 4 }))).toMatch(/4 become 1/);
  expect(await noteOf(png({ depth: 16, at: (x, y) => 1000 * x + y }))).toBeUndefined();
  expect(await noteOf(png({ depth: 16, at: (x) => (x % 2) * 65_535 }))).toBeUndefined();
});

test("a JPEG is invalid where libjpeg gives up, and valid where it warns", async () => {
  const jpeg = await drawPhoto(1, 120, 90);
  const widthWith = async (...marker) =>
    (await decodePixels(withMarker(jpeg, ...marker), true)).width;
  expect(await widthWith(0xff, 0xc4, 0, 5)).toBeUndefined();
  expect(await widthWith(0xff, 0xdb, 0x94, 0xcd)).toBeUndefined();
  expect(await widthWith(0xff, 0xcc)).toBeUndefined();
  expect(await widthWith(0xff, 0xd8)).toBeUndefined();
  expect(await widthWith(0xff, 0x55)).toBeUndefined();
  expect(await widthWith(0xff, 0xd3)).toBe(120);
  expect(await widthWith(0xff, 0xd9)).toBe(120);
});

test("a JPEG that lacks hundreds of restart markers gives what there is", async () => {
  const jpeg = await drawPhoto(1, 400, 300);
  const everyBlock = Buffer.from([0xff, 0xdd, 0, 4, 0, 1]);
  const bytes = Buffer.concat([jpeg.subarray(0, 2), everyBlock, jpeg.subarray(2)]);
  expect(await decodePixels(bytes, true)).toMatchObject({ width: 400, height: 300 });
});

test.each([false, true])(
  "whichever byte of a JPEG is damaged, a promised shape is kept (progressive: %s)",
  async (progressive) => {
    const jpeg = await sharp(await drawPhoto(1, 24, 16))
      .jpeg({ progressive })
      .toBuffer();
    expect(readShape(jpeg)).toEqual({ width: 24, height: 16, channels: 3 });
    for (let place = 3; place < jpeg.length; place++) {
      const bytes = Buffer.from(jpeg);
      bytes[place] = place % 2 ? 0xff : bytes[place] ^ 0x12;
      const promised = readShape(bytes);
      if (promised) expect(await decodePixels(bytes, false), `byte ${place}`).toEqual(promised);
    }
  },
);

test("a PNG with right checksums and too few pixels is promised no shape", async () => {
  const bytes = pngClaiming(50, 50);
  expect([readShape(bytes), (await decodePixels(bytes, false)).width]).toEqual([
    undefined,
    undefined,
  ]);
});
