import sharp from "sharp";
import { expect, test } from "vitest";
import { decoders, pictureOf } from "../../../../src/core/media/decoders";
import { drawPicture } from "../../../../src/core/media/pictures";
import { BLUE, GREEN, quadrants, quarterColours, RED, WHITE } from "../../../support/pictures.mjs";
import { draw, factsOf, fixture, remote, verify } from "../../../support/scans.mjs";

const UPRIGHT = [RED, GREEN, BLUE, WHITE];
/** Stored on its side, with a thumbnail of 96 pixels. */
const PHOTO = fixture("photo.heic");
const TILED = fixture("tiled.heic");
const CUT = { kind: "damaged", reason: "it is cut short" };

const firstPixel = async ({ image }) => {
  const { data, info } = await sharp(image.bytes).raw().toBuffer({ resolveWithObject: true });
  return [...data.subarray(0, info.channels)];
};

test.each([
  ["photo.heic", { width: 192, height: 128, channels: 3 }],
  ["tiled.heic", { width: 256, height: 128, channels: 3 }],
  ["alpha.heic", { width: 96, height: 64, channels: 4 }],
])("draws %s upright, as its facts say", async (name, facts) => {
  const bytes = fixture(name);
  for (const size of [48, 500]) {
    const picture = await drawPicture(remote(bytes), { size });
    expect(picture).toMatchObject({ facts, image: { width: facts.width }, problem: undefined });
    expect(await quarterColours(picture.image.bytes)).toEqual(UPRIGHT);
  }
  expect(await factsOf(bytes)).toEqual({ type: "image/heic", ...facts });
  expect(await verify(bytes, "heic")).toBeUndefined();
});

test("the bundled decoder gives the camera", async () => {
  const { details } = await pictureOf(PHOTO, { size: 500, detailed: true });
  await decoders.close();
  expect(details).toEqual([["Camera", "Acme Phone 1"]]);
});

test("keeps alpha", async () => {
  expect((await firstPixel(await draw(fixture("alpha.heic"))))[3]).toBeCloseTo(128, -1);
});

test("converts from its colour profile", async () => {
  // The file holds 200, 100 and 50 in Display P3.
  const expected = [215, 93, 31].map((value) => expect.closeTo(value, -1));
  expect(await firstPixel(await draw(fixture("display-p3.heic")))).toEqual(expected);
});

test("a thumbnail serves only where it is large enough", async () => {
  const pixels = PHOTO.indexOf("mdat") + 4;
  const bytes = Buffer.from(PHOTO).fill(0, pixels, pixels + 40);
  expect(await quarterColours((await draw(bytes, { size: 96 })).image.bytes)).toEqual(UPRIGHT);
  expect((await draw(bytes, { size: 97 })).problem.kind).toBe("damaged");
  expect((await verify(bytes, "heic")).kind).toBe("damaged");
});

test("a file that is cut anywhere says so", async () => {
  for (let length = 50; length < TILED.length; length += 47) {
    const bytes = TILED.subarray(0, length);
    expect([(await draw(bytes)).problem, await verify(bytes, "heic")]).toEqual([CUT, CUT]);
  }
});

test("a tile of zeros is damage", async () => {
  const bytes = Buffer.from(TILED).fill(0, TILED.length - 100);
  expect((await verify(bytes, "heic")).kind).toBe("damaged");
});

test("data after the picture is no damage", async () => {
  const bytes = Buffer.concat([PHOTO, Buffer.from("a trailer that a phone added")]);
  expect(await verify(bytes, "heic")).toBeUndefined();
});

test("draws AV1 under the general brand", async () => {
  const bytes = await quadrants().avif({ effort: 0 }).toBuffer();
  bytes.write("mif1", 8);
  expect(await quarterColours((await draw(bytes)).image.bytes)).toEqual(UPRIGHT);
});
