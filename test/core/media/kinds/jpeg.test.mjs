// Our own decoder either gives what libjpeg does, or declines.
import fs from "node:fs";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { seededRandom } from "../../../../harness/samples.mjs";
import { drawWithSharp } from "../../../../src/core/media/common/drawing";
import { fileOfBytes } from "../../../../src/core/media/common/file";
import { jpeg } from "../../../../src/core/media/kinds/jpeg";
import {
  drawPlain,
  plainSparkPixels,
  verifyPlain,
} from "../../../../src/core/media/kinds/jpeg/plain";
import { drawPicture } from "../../../../src/core/media/pictures";
import { scene } from "../../../support/copies.mjs";
import { quadrants } from "../../../support/pictures.mjs";

/** Forms that sharp does not write. Pillow made them from noise. */
const FIXTURES = ["422", "restarts", "progressive-restarts"].map((name) =>
  fs.readFileSync(new URL(`../../../fixtures/media/${name}.jpg`, import.meta.url)),
);

function noisy({ width, height, seed, gray, ...options }) {
  const random = seededRandom(seed);
  const pixels = Uint8Array.from(
    { length: width * height * 3 },
    (_, i) => (i % 97) * 2 + 60 * random() ** 3,
  );
  return sharp(pixels, { raw: { width, height, channels: 3 } })
    .toColourspace(gray ? "b-w" : "srgb")
    .jpeg(options)
    .toBuffer();
}

const forms = fc.record({
  width: fc.integer({ min: 5, max: 90 }),
  height: fc.integer({ min: 1, max: 70 }),
  seed: fc.nat(),
  gray: fc.boolean(),
  quality: fc.integer({ min: 30, max: 100 }),
  chromaSubsampling: fc.constantFrom("4:2:0", "4:4:4"),
  progressive: fc.boolean(),
  optimiseScans: fc.boolean(),
  optimiseCoding: fc.boolean(),
});

const plainly = ({ width, height, channels, data }) => ({
  width,
  height,
  channels,
  data: Buffer.from(data).toString("base64"),
});

async function expectSamePixels(bytes, ours) {
  expect(plainly(ours)).toEqual(plainly(await jpeg.sparkPixels({ bytes })));
}

const largestDifference = (a, b) =>
  a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

test("every usual form is decoded, to the bit", async () => {
  for (const bytes of FIXTURES) await expectSamePixels(bytes, await plainSparkPixels({ bytes }));
  await fc.assert(
    fc.asyncProperty(forms, async (form) => {
      const bytes = await noisy(form);
      await expectSamePixels(bytes, await plainSparkPixels({ bytes }));
    }),
    { numRuns: 200 },
  );
});

test("a changed file is declined, or is as sound and has the same pixels as for libjpeg", async () => {
  const form = { width: 43, height: 37, seed: 1 };
  const originals = [...FIXTURES, await noisy(form), await noisy({ ...form, progressive: true })];
  const change = fc.record({
    original: fc.constantFrom(...originals),
    where: fc.integer({ min: 0, max: 9999 }),
    removed: fc.constantFrom(0, 1, 1, 1, 1, 40),
    added: fc.uint8Array({ minLength: 1, maxLength: 1 }),
  });
  const outcomes = { taken: 0, declined: 0 };
  await fc.assert(
    fc.asyncProperty(change, async ({ original, where, removed, added }) => {
      const at = Math.floor((where / 1e4) * original.length);
      const bytes = Buffer.concat([
        original.subarray(0, at),
        added,
        original.subarray(at + removed),
      ]);
      const ours = await plainSparkPixels({ bytes });
      outcomes[ours ? "taken" : "declined"]++;
      if (ours) await expectSamePixels(bytes, ours);
      if (await verifyPlain({ bytes })) await jpeg.verify(fileOfBytes(bytes));
    }),
    { numRuns: 1500 },
  );
  expect(Math.min(outcomes.taken, outcomes.declined)).toBeGreaterThan(100);
});

test("a file cut anywhere is never sound, even with its end marker put back", async () => {
  for (const whole of FIXTURES) {
    for (let length = 2; length < whole.length - 2; length += 7) {
      const bytes = Buffer.concat([whole.subarray(0, length), whole.subarray(-2)]);
      expect(await verifyPlain({ bytes }), `at ${length}`).toBeUndefined();
    }
  }
});

test("a picture past its memory is left to sharp, and the next is decoded", async () => {
  const bytes = Buffer.from(await noisy({ width: 16, height: 16, seed: 1 }));
  const frame = bytes.indexOf(Buffer.from("ffc0", "hex"));
  bytes.fill(0xfe, frame + 5, frame + 9);
  expect(await plainSparkPixels({ bytes })).toBeUndefined();
  await expectSamePixels(FIXTURES[0], await plainSparkPixels({ bytes: FIXTURES[0] }));
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  "orientation %i gives the glance and thumbnail of sharp",
  async (orientation) => {
    for (const [width, height] of [
      [120, 90],
      [800, 640],
    ]) {
      const bytes = await sharp(await scene(3))
        .resize(width, height)
        .withMetadata({ orientation })
        .jpeg({ quality: 95 })
        .toBuffer();
      const { gray } = await jpeg.verify(fileOfBytes(bytes));
      expect(largestDifference((await verifyPlain({ bytes })).gray, gray)).toBeLessThan(12);
    }
    await expectSameThumbnail(quadrants(800, 640).withMetadata({ orientation }));
  },
);

/** The middle of each quarter. */
async function coloursOf({ bytes }) {
  const { width, height } = await sharp(bytes).metadata();
  const pixels = await sharp(bytes).raw().toBuffer();
  const at = (x, y) => 3 * (Math.floor((y * height) / 4) * width + Math.floor((x * width) / 4));
  const places = [at(1, 1), at(3, 1), at(1, 3), at(3, 3)];
  return [width, height, ...places.flatMap((place) => [...pixels.subarray(place, place + 3)])];
}

async function expectSameThumbnail(picture) {
  const bytes = await picture.jpeg({ quality: 95 }).toBuffer();
  const ours = await drawPlain({ bytes }, 96);
  const { image } = await drawWithSharp(fileOfBytes(bytes), { size: 96 });
  expect({ ...ours, bytes: 0 }).toEqual({ ...image, bytes: 0 });
  expect(largestDifference(await coloursOf(ours), await coloursOf(image))).toBeLessThan(5);
}

test("a thumbnail keeps a wide profile", async () => {
  await expectSameThumbnail(quadrants(800, 640).withIccProfile("p3"));
});

test("thumbnails of any size are drawn one after another, even of the busiest picture", async () => {
  const random = seededRandom(1);
  for (const [width, height] of [
    [49, 49],
    [96, 48],
    [96, 2],
  ]) {
    const dots = Uint8Array.from({ length: width * height * 3 }, () => (random() < 0.5 ? 0 : 255));
    const bytes = await sharp(dots, { raw: { width, height, channels: 3 } })
      .resize(8 * width, 8 * height, { kernel: "nearest" })
      .jpeg({ chromaSubsampling: "4:4:4" })
      .toBuffer();
    for (const size of [1, 8, 16, 32, 48, width, width]) {
      const { image, problem } = await drawPicture(fileOfBytes(bytes), { size });
      const drawn = await sharp(image.bytes).raw().toBuffer({ resolveWithObject: true });
      expect([problem, drawn.info.width]).toEqual([undefined, size]);
    }
  }
});

/** A profile with only what sRGB needs. */
function srgbProfile({ red = 0x6fa2, exponent = 2.4 } = {}) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const xyz = (...values) => Buffer.concat([Buffer.from("XYZ "), words(0, ...values)]);
  const light = (level) =>
    level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** exponent;
  const points = Uint16Array.from({ length: 1024 }, (_, i) => Math.round(0xffff * light(i / 1023)));
  const curve = Buffer.concat([
    Buffer.from("curv"),
    words(0, 1024),
    Buffer.from(points.buffer).swap16(),
  ]);
  const tags = Object.entries({
    rXYZ: xyz(red, 0x38f5, 0x390),
    gXYZ: xyz(0x6299, 0xb785, 0x18da),
    bXYZ: xyz(0x24a0, 0xf84, 0xb6cf),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  });
  let end = 132 + 12 * tags.length;
  const table = tags.map(([name, data]) => {
    end += data.length;
    return Buffer.concat([Buffer.from(name), words(end - data.length, data.length)]);
  });
  const header = Buffer.concat([words(end, 0, 0x2100000), Buffer.from("mntrRGB XYZ ")], 128);
  header.write("acsp", 36);
  return Buffer.concat([header, words(tags.length), ...table, ...tags.map(([, data]) => data)]);
}

function withProfile(bytes, profile) {
  const head = Buffer.from("\xff\xe2..ICC_PROFILE\0\x01\x01", "latin1");
  head.writeUInt16BE(head.length - 2 + profile.length, 2);
  return Buffer.concat([bytes.subarray(0, 2), head, profile, bytes.subarray(2)]);
}

test("only the standard sRGB profile is passed over", async () => {
  const bare = await noisy({ width: 200, height: 200, seed: 2, chromaSubsampling: "4:4:4" });
  const bytes = withProfile(bare, srgbProfile());
  await expectSamePixels(bytes, await plainSparkPixels({ bytes }));
  for (const other of [{ red: 0x8000 }, { exponent: 2 }]) {
    const changing = { bytes: withProfile(bare, srgbProfile(other)) };
    expect(plainly(await jpeg.sparkPixels(changing))).not.toEqual(
      plainly(await jpeg.sparkPixels({ bytes })),
    );
    expect(await plainSparkPixels(changing)).toBeUndefined();
  }
});
