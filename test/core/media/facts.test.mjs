import { describe, expect, test } from "vitest";
import { fileOfBytes } from "../../../src/core/media/common/file";
import { drawPicture, readFacts } from "../../../src/core/media/pictures";
import { quadrants, quadrantsBmp } from "../../support/pictures.mjs";

const factsOf = async (bytes) => readFacts(fileOfBytes(await bytes));
const draw = async (bytes, request) => drawPicture(fileOfBytes(await bytes), request);
const turned = () => quadrants().withMetadata({ orientation: 6 });

describe("facts of pictures", () => {
  test.each([
    ["JPEG", () => quadrants().jpeg(), "image/jpeg", 96, 64, 3],
    ["progressive JPEG", () => quadrants().jpeg({ progressive: true }), "image/jpeg", 96, 64, 3],
    ["gray JPEG", () => quadrants().toColourspace("b-w").jpeg(), "image/jpeg", 96, 64, 1],
    ["CMYK JPEG", () => quadrants().withIccProfile("cmyk").jpeg(), "image/jpeg", 96, 64, 4],
    ["turned JPEG", () => turned().jpeg(), "image/jpeg", 64, 96, 3],
    ["PNG with alpha", () => quadrants().ensureAlpha().png(), "image/png", 96, 64, 4],
    ["PNG with a palette", () => quadrants().png({ palette: true }), "image/png", 96, 64, 1],
    ["turned PNG", () => turned().png(), "image/png", 64, 96, 3],
    ["GIF", () => quadrants().gif(), "image/gif", 96, 64, 1],
    ["WebP", () => quadrants().webp(), "image/webp", 96, 64, 3],
    ["lossless WebP", () => quadrants().webp({ lossless: true }), "image/webp", 96, 64, 3],
    ["WebP with alpha", () => quadrants().ensureAlpha(0.5).webp(), "image/webp", 96, 64, 4],
    ["turned WebP", () => turned().webp(), "image/webp", 64, 96, 3],
    ["AVIF", () => quadrants().avif({ effort: 0 }), "image/avif", 96, 64, 3],
  ])("%s", async (_name, make, type, width, height, channels) => {
    expect(await factsOf(make().toBuffer())).toEqual({ type, width, height, channels });
  });

  test("BMP", async () => {
    expect(await factsOf(quadrantsBmp())).toMatchObject({ width: 96, height: 64, channels: 3 });
  });

  test("a JPEG's size is found past stray bytes, and without its pixels", async () => {
    const jpeg = await quadrants().jpeg().toBuffer();
    const second = 4 + jpeg.readUInt16BE(4);
    const scan = jpeg.indexOf("ffda", 0, "hex");
    const odd = [jpeg.subarray(0, second), Buffer.of(0, 0, 0xff), jpeg.subarray(second, scan)];
    expect(await factsOf(Buffer.concat(odd))).toMatchObject({ width: 96, height: 64 });
  });

  test.each(["jpeg", "png", "gif", "webp"])("a cut %s gives its size or none", async (format) => {
    const whole = await quadrants().toFormat(format).toBuffer();
    for (let length = 0; length < Math.min(whole.length, 300); length++) {
      const { width, height } = await factsOf(whole.subarray(0, length));
      expect(["96 64", "undefined undefined"]).toContain(`${width} ${height}`);
    }
  });
});

describe("a photograph's details", () => {
  const exif = {
    IFD0: { Make: "NIKON CORPORATION", Model: "NIKON D70" },
    IFD2: { DateTimeOriginal: "2021:03:04 05:06:07", ExposureTime: "1/250", FNumber: "28/10" },
  };

  test.each(["jpeg", "png", "webp", "avif"])("come from a %s's EXIF", async (format) => {
    const photo = quadrants().withExif(exif).toFormat(format).toBuffer();
    expect((await draw(photo, { size: 16, detailed: true })).details).toEqual([
      ["Camera", "NIKON D70"],
      ["Taken", "2021-03-04 05:06:07"],
      ["Exposure", "1/250 s · f/2.8"],
    ]);
  });

  test("leave out a clock that was never set", async () => {
    const unset = {
      IFD0: { Make: "Apple", Model: "iPhone" },
      IFD2: { DateTimeOriginal: "0000:00:00 00:00:00" },
    };
    const photo = quadrants().withExif(unset).jpeg().toBuffer();
    const { details } = await draw(photo, { size: 16, detailed: true });
    expect(details).toEqual([["Camera", "Apple iPhone"]]);
  });
});

test.each([
  ["blank lines first", Buffer.from("\r\n\r\na,b\r\n1,2\r\n"), "a,b\n1,2"],
  ["UTF-16", Buffer.from("\uFEFFcafé\nthé", "utf16le"), "café\nthé"],
  ["a page", Buffer.from("<html><b>404</b>"), "<html><b>404</b>"],
])("a text shows its first lines: %s", async (_name, bytes, lines) => {
  expect(await draw(bytes, { size: 96 })).toMatchObject({
    lines,
    problem: { kind: "not-an-image" },
  });
});
