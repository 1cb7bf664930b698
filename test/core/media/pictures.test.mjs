import { once } from "node:events";
import http from "node:http";
import sharp from "sharp";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { drawPhoto } from "../../../harness/samples.mjs";
import { decoders, pictureOf } from "../../../src/core/media/decoders";
import { layOut } from "../../support/files.mjs";
import {
  BLUE,
  GREEN,
  PHOTOSHOP,
  pngClaiming,
  quadrants,
  quadrantsBmp,
  quarterColours,
  RED,
  WHITE,
} from "../../support/pictures.mjs";

const UPRIGHT = [RED, GREEN, BLUE, WHITE];
const svg = (body) =>
  Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:xi="http://www.w3.org/2001/XInclude" width="96" height="64">${body}</svg>`,
  );
const SOURCES = {
  JPEG: () => quadrants().jpeg().toBuffer(),
  "progressive JPEG": () => quadrants().jpeg({ progressive: true }).toBuffer(),
  "CMYK JPEG": () => quadrants().withIccProfile("cmyk").jpeg().toBuffer(),
  "JPEG with a profile": () => quadrants().withIccProfile("p3").jpeg().toBuffer(),
  "JPEG turned by EXIF": () =>
    quadrants().rotate(270).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
  PNG: () => quadrants().png().toBuffer(),
  "16-bit PNG": () => quadrants().toColourspace("rgb16").png().toBuffer(),
  GIF: () => quadrants().gif().toBuffer(),
  TIFF: () => quadrants().tiff({ compression: "lzw" }).toBuffer(),
  WebP: () => quadrants().webp().toBuffer(),
  AVIF: () => quadrants().avif({ effort: 0 }).toBuffer(),
  BMP: () => quadrantsBmp(),
  SVG: () =>
    svg(
      '<path d="M0 0h96v64H0z" fill="#fff"/><path d="M0 0h48v32H0z" fill="red"/><path d="M48 0h48v32H48z" fill="lime"/><path d="M0 32h48v32H0z" fill="blue"/>',
    ),
};

describe.each(["wasm", "native"])("the %s decoder", (build) => {
  beforeAll(() => void vi.stubEnv("BINARYFILE_WASM", build === "wasm" ? "1" : "0"));
  afterAll(() => decoders.close());

  test.each(Object.keys(SOURCES))("draws a %s small, upright and in its colours", async (name) => {
    const { image, problem } = await pictureOf(await SOURCES[name](), { size: 48 });
    expect({ problem, width: image?.width, height: image?.height }).toEqual({
      width: 96,
      height: 64,
    });
    expect(await sharp(image.bytes).metadata()).toMatchObject({ width: 48, height: 32 });
    expect(await quarterColours(image.bytes)).toEqual(UPRIGHT);
  });

  test("keeps transparency, and the exact pixels of a tiny picture", async () => {
    const pixels = Buffer.from([255, 0, 0, 255, 0, 0, 255, 128]);
    const { image } = await pictureOf(
      await sharp(pixels, { raw: { width: 2, height: 1, channels: 4 } })
        .png()
        .toBuffer(),
      { size: 96 },
    );
    expect(await sharp(image.bytes).raw().toBuffer()).toEqual(pixels);
  });

  test("shows what there is of a truncated JPEG, marked as damaged", async () => {
    const whole = await drawPhoto(1, 400, 300);
    expect(await pictureOf(whole.subarray(0, whole.length / 2), { size: 48 })).toMatchObject({
      image: { width: 400 },
      problem: { kind: "damaged" },
    });
  });

  test.each([
    ["a Photoshop file", PHOTOSHOP, "unsupported", /PSD/],
    [
      "a huge picture",
      pngClaiming(60_000, 60_000),
      "unsupported",
      /60,000 x 60,000 pixels are more than the limit/,
    ],
    ["an error page", Buffer.from("<!doctype html><html></html>"), "not-an-image", /HTML page/],
  ])("says why it cannot draw %s", async (_, bytes, kind, reason) => {
    const { image, problem } = await pictureOf(bytes, { size: 48 });
    expect({ image, problem }).toEqual({
      problem: { kind, reason: expect.stringMatching(reason) },
    });
  });

  test("loads nothing that an SVG refers to", async () => {
    const root = layOut({
      "red.png": await quadrants().png().toBuffer(),
      "red.svg": svg('<path id="p" d="M0 0h96v64H0z" fill="red"/>'),
      "red.css": "path { fill: red }",
    });
    const requests = [];
    const server = http
      .createServer((request, response) => response.end(void requests.push(request.url)))
      .listen(0, "127.0.0.1");
    await once(server, "listening");
    const references = [`file://${root}`, root, `http://127.0.0.1:${server.address().port}`].map(
      (base) =>
        `<style>@import url(${base}/red.css);</style><image width="96" height="64" href="${base}/red.png"/><use xlink:href='${base}/red.svg#p'/><xi:include href="${base}/red.svg"><xi:fallback/></xi:include>`,
    );
    const { image } = await pictureOf(
      svg(`<path d="M0 0h96v64H0z" fill="blue"/>${references.join("")}`),
      { size: 48 },
    );
    server.close();
    expect([await quarterColours(image.bytes), requests]).toEqual([Array(4).fill(BLUE), []]);
  });
});
