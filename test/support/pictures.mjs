import fs from "node:fs";
import { crc32, deflateSync } from "node:zlib";
import sharp from "sharp";

export const [RED, GREEN, BLUE, WHITE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 255, 255],
];

/** Red and green above, blue and white below, so that any turn or swap of channels shows. */
export function quadrants(width = 96, height = 64) {
  const pixels = Array.from(
    { length: width * height },
    (_, i) =>
      [RED, GREEN, BLUE, WHITE][
        2 * Number(i >= (width * height) / 2) + Number(i % width >= width / 2)
      ],
  );
  return sharp(Buffer.from(pixels.flat()), { raw: { width, height, channels: 3 } });
}

/** The colours in the middle of each quarter, each as the nearest of the four. */
export async function quarterColours(bytes) {
  const {
    data,
    info: { width, height, channels },
  } = await sharp(bytes).raw().toBuffer({ resolveWithObject: true });
  return [
    [1, 1],
    [3, 1],
    [1, 3],
    [3, 3],
  ].map(([x, y]) => {
    const at = (Math.floor((y * height) / 4) * width + Math.floor((x * width) / 4)) * channels;
    const distance = (colour) =>
      Math.hypot(...colour.map((value, channel) => value - data[at + channel]));
    return [RED, GREEN, BLUE, WHITE].sort((a, b) => distance(a) - distance(b))[0];
  });
}

/** `rows` are the stored bytes of each row, from the top. */
export function bmp({ width, rows, bits = 24, palette = [], topDown = false }) {
  const stride = Math.ceil((width * bits) / 32) * 4;
  const pixels = (topDown ? rows : rows.toReversed()).map((row) =>
    Buffer.concat([Buffer.from(row)], stride),
  );
  const header = Buffer.alloc(54);
  const offset = header.length + palette.length * 4;
  header.write("BM");
  for (const [at, value] of [
    [2, offset + stride * rows.length],
    [10, offset],
    [14, 40],
    [18, width],
    [22, topDown ? -rows.length : rows.length],
    [26, 1 | (bits << 16)],
    [46, palette.length],
  ])
    header.writeInt32LE(value, at);
  return Buffer.concat([
    header,
    ...palette.map(([r, g, b]) => Buffer.from([b, g, r, 0])),
    ...pixels,
  ]);
}

export async function quadrantsBmp(width = 96, height = 64) {
  const rgb = await quadrants(width, height).raw().toBuffer();
  const bgr = rgb.map((_, i) => rgb[i - (i % 3) + 2 - (i % 3)]);
  return bmp({
    width,
    rows: Array.from({ length: height }, (_, y) =>
      bgr.subarray(y * width * 3, (y + 1) * width * 3),
    ),
  });
}

/** A few bytes that claim to be a picture of this size. */
export function pngClaiming(width, height) {
  const number = (value) => Buffer.from(new Uint8Array(Uint32Array.of(value).buffer)).reverse();
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([number(data.length), body, number(crc32(body))]);
  };
  const header = Buffer.concat([number(width), number(height), Buffer.from([8, 2, 0, 0, 0])]);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(Buffer.alloc(100))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

export const HEIC = fs.readFileSync(new URL("../fixtures/media/photo.heic", import.meta.url));

/** The start of a picture that we have no decoder for. */
export const PHOTOSHOP = Buffer.concat([Buffer.from("8BPS\0\x01"), Buffer.alloc(200)]);

/** A quarter of a second of a tone. */
export function wav() {
  const samples = Buffer.from(Array.from({ length: 2000 }, (_, i) => 128 + 100 * Math.sin(i / 3)));
  const header = Buffer.from("RIFF....WAVEfmt ....................data....");
  for (const [at, value] of [
    [4, 36 + samples.length],
    [16, 16],
    [20, 0x10001],
    [24, 8000],
    [28, 8000],
    [32, 0x80001],
    [40, samples.length],
  ])
    header.writeUInt32LE(value, at);
  return Buffer.concat([header, samples]);
}
