import { expect, test } from "vitest";
import { fileOfBytes } from "../../../../src/core/media/common/file";
import { drawPicture } from "../../../../src/core/media/pictures";
import { verifyFile } from "../../../support/verifying.mjs";
import { pixelsOf, png, pngRows, tiff } from "../../../support/rasters.mjs";

const draw = (bytes, request) =>
  drawPicture(fileOfBytes(bytes), { size: 64, detailed: true, ...request });
const stripes =
  (...values) =>
  (x) =>
    values[Math.floor((x * values.length) / 64)];
const noise = (x, y) => Math.floor(Math.abs(Math.sin(x * 12.9 + y * 78.2) * 43_758)) % 256;
const padded = (...colours) => [...colours, ...Array(256 - colours.length).fill([0, 0, 0])];
const GRAYS = Array.from({ length: 256 }, (_, i) => [i, i, i]);

test.each([
  ["an 8-bit PNG", (at) => png({ at })],
  ["a 16-bit PNG", (at) => png({ at, depth: 16 })],
  ["a 4-bit PNG", (at) => png({ at, depth: 4 })],
  ["a palette of grays", (at) => png({ at, palette: GRAYS })],
  ["a TIFF", (at) => tiff({ at, width: 64 })],
  ["a float TIFF", (at) => tiff({ at, width: 64, Class: Float32Array })],
])("a mask in %s has a colour for each value, and no blend", async (_, make) => {
  const drawing = await draw(make(stripes(0, 0, 1, 12)), { size: 21 });
  const { values } = drawing.samples;
  expect(drawing.treatment).toBe("coloured");
  expect(values.map(({ value, share }) => [value, share])).toEqual([
    [0, 0.5],
    [1, 0.25],
    [12, 0.25],
  ]);
  expect([...(await pixelsOf(drawing)).colours]).toEqual(values.map(({ colour }) => colour));
});

test("a value has one colour in every mask, and raw shows the values", async () => {
  const [a, b] = [png({ at: stripes(0, 1, 3, 255) }), png({ at: stripes(3, 4) })];
  expect((await draw(a)).samples.values[2].colour).toBe((await draw(b)).samples.values[0].colour);
  const raw = await draw(a, { raw: true });
  expect([...(await pixelsOf(raw)).colours]).toEqual(["#000000", "#010101", "#030303", "#ffffff"]);
});

test("a palette of class colours keeps them, with its indices as values", async () => {
  const palette = padded([0, 0, 0], [128, 0, 0], [0, 128, 0]).with(255, [224, 224, 192]);
  const { samples } = await draw(png({ palette, at: stripes(0, 2, 2, 255) }));
  expect(samples.values).toEqual([
    { value: 0, share: 0.25, colour: "#000000" },
    { value: 2, share: 0.5, colour: "#008000" },
    { value: 255, share: 0.25, colour: "#e0e0c0" },
  ]);
});

test.each([
  ["a 0/255 picture", { at: stripes(0, 255) }],
  ["a scan", { depth: 1, at: stripes(0, 1) }],
  ["a scan with a palette", { depth: 1, palette: [GRAYS[0], GRAYS[255]], at: stripes(0, 1) }],
  ["a dark photograph", { at: (x, y) => (x >> 3) + (noise(x, y) % 6) }],
  ["a dark gradient", { at: (x) => x >> 3 }],
  ["a few plain grays", { at: stripes(0, 90, 180, 255) }],
  ["a dithered 2-bit picture", { depth: 2, at: (x, y) => noise(x, y) % 4 }],
  ["a logo", { palette: [GRAYS[255], [200, 0, 0]], at: stripes(0, 1) }],
  ["a black picture", { at: () => 0 }],
])("%s is left as it is", async (_, picture) => {
  const { image, treatment, samples } = await draw(png(picture));
  expect([image.width, treatment, samples]).toEqual([64, undefined, undefined]);
});

test.each([1, 2, 3, 4])("16 bits in %i bands are stretched, but for the alpha", async (bands) => {
  const isAlpha = (band) => bands % 2 === 0 && band === bands - 1;
  const at = (x, y, band) => (isAlpha(band) ? 257 * 100 : 1000 + 10 * x);
  const drawing = await draw(png({ depth: 16, bands, at }));
  expect(drawing).toMatchObject({
    treatment: "stretched",
    samples: { bands, range: [1000, 1630] },
  });
  expect((await pixelsOf(drawing)).at(63, 0)).toEqual([255, 255, 255, bands % 2 ? 255 : 100]);
});

test("a cut mask is damaged", async () => {
  const bytes = png({ at: (x, y) => noise(x, y) % 3 });
  expect((await draw(bytes.subarray(0, -200))).problem.kind).toBe("damaged");
});

test("every frame of an animation is verified", async () => {
  const numbers = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const control = (number, side) => ({
    name: "fcTL",
    data: Buffer.concat([numbers(number, side, side)], 26),
  });
  const animation = (rows) =>
    png({
      at: noise,
      before: [{ name: "acTL", data: numbers(2, 0) }, control(0, 64)],
      after: [control(1, 20), { name: "fdAT", data: Buffer.concat([numbers(2), rows]) }],
    });
  const reasonOf = async (bytes) => (await verifyFile(fileOfBytes(bytes), "apng"))?.reason;
  const whole = animation(pngRows(20, 20, 8, noise));
  expect(await reasonOf(whole)).toBeUndefined();
  expect(await reasonOf(whole.subarray(0, -100))).toMatch(/frame/);
  expect(await reasonOf(animation(pngRows(20, 9, 8, noise)))).toBe("its frame 2 is damaged");
});
