import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeBmp } from "../../../../src/core/media/kinds/bmp";
import { BLUE, bmp, RED } from "../../../support/pictures.mjs";

function runLengthCoded(codes) {
  const file = Buffer.concat([
    bmp({ width: 3, rows: [[], []], bits: 8, palette: [RED, BLUE] }).subarray(0, -8),
    Buffer.from(codes),
  ]);
  file.writeUInt32LE(1, 30);
  file.writeUInt32LE(codes.length, 34);
  return file;
}

/** Each is red, blue, red above blue, blue, blue. */
const SAMPLES = {
  "1 bit": bmp({ width: 3, bits: 1, palette: [RED, BLUE], rows: [[0b01000000], [0b11100000]] }),
  "4 bits": bmp({
    width: 3,
    bits: 4,
    palette: [RED, BLUE],
    rows: [
      [0x01, 0x00],
      [0x11, 0x10],
    ],
  }),
  "8 bits, from the top": bmp({
    width: 3,
    bits: 8,
    palette: [RED, BLUE],
    topDown: true,
    rows: [
      [0, 1, 0],
      [1, 1, 1],
    ],
  }),
  "16 bits": bmp({
    width: 3,
    bits: 16,
    rows: [
      [0, 0x7c, 0x1f, 0, 0, 0x7c],
      [0x1f, 0, 0x1f, 0, 0x1f, 0],
    ],
  }),
  "24 bits": bmp({ width: 3, rows: [[BLUE, RED, BLUE].flat(), [RED, RED, RED].flat()] }),
  "run lengths": runLengthCoded([3, 1, 0, 0, 0, 3, 0, 1, 0, 0, 0, 1]),
};

test.each(Object.keys(SAMPLES))("decodes %s", (name) => {
  const { data, ...shape } = decodeBmp(SAMPLES[name]);
  expect([shape, [...data]]).toEqual([
    { width: 3, height: 2, channels: 3 },
    [RED, BLUE, RED, BLUE, BLUE, BLUE].flat(),
  ]);
});

test("damaged input gives a whole picture or a reason, never a fault of the decoder", () => {
  const damage = fc.array(
    fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 2, 3, 4, 8, 32, 127, 128, 255))),
    { maxLength: 4 },
  );
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.values(SAMPLES)),
      damage,
      fc.nat(200),
      (sample, changes, length) => {
        const bytes = Buffer.from(sample.subarray(0, length));
        for (const [at, byte] of changes) bytes[at % sample.length] = byte;
        let raster;
        try {
          raster = decodeBmp(bytes);
        } catch (error) {
          return void expect(error.name, error.message).toBe("Error");
        }
        expect(raster.data.length).toBe(raster.width * raster.height * raster.channels);
      },
    ),
    { numRuns: 3000 },
  );
});

test("a header that claims more pixels than the file holds is refused", () => {
  const file = Buffer.from(SAMPLES["24 bits"]);
  for (const at of [18, 22]) file.writeInt32LE(16_000, at);
  expect(() => decodeBmp(file)).toThrow();
});
