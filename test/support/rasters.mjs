// Writes TIFFs and PNGs of kinds that sharp does not.
import { deflateSync } from "node:zlib";
import sharp from "sharp";
import { writePng } from "../../src/core/media/kinds/png/chunks";

export function valuesOf(Class, width, height, valueAt, bands = 1) {
  return Class.from({ length: width * height * bands }, (_, i) => {
    const pixel = Math.floor(i / bands);
    return valueAt(pixel % width, Math.floor(pixel / width), i % bands);
  });
}

function bytesOf(values, bigEndian) {
  const bytes = Buffer.from(values.slice().buffer);
  const size = values.BYTES_PER_ELEMENT;
  return bigEndian && size > 1 ? bytes[`swap${8 * size}`]() : bytes;
}

function blocksOf({ Class, width, height, at, bands, tile, planar, predictor }, bigEndian) {
  const [across, down] = tile ? [tile, tile] : [width, height];
  const blocks = [];
  for (let plane = 0; plane < (planar ? bands : 1); plane++)
    for (let top = 0; top < height; top += down)
      for (let left = 0; left < width; left += across) {
        const value = (x, y, band) => at(left + x, top + y, plane + band);
        const stored = (x, y, band) =>
          predictor && x ? value(x, y, band) - value(x - 1, y, band) : value(x, y, band);
        blocks.push(bytesOf(valuesOf(Class, across, down, stored, planar ? 1 : bands), bigEndian));
      }
  return blocks;
}

function tagsOf({ Class, width, height, bands, tile, planar, predictor, deflate, tags }) {
  return {
    256: [width],
    257: [height],
    258: [8 * Class.BYTES_PER_ELEMENT],
    259: [deflate ? 8 : 1],
    262: [1],
    277: [bands],
    284: [planar ? 2 : 1],
    317: [predictor ? 2 : 1],
    339: [/Float/.test(Class.name) ? 3 : /Int/.test(Class.name) ? 2 : 1],
    ...(tile && { 322: [tile], 323: [tile] }),
    ...tags,
  };
}

/** Each page's directory comes before its pixels. `at(x, y, band)` gives the samples, unless `blocks` are given. */
export function tiff(pages, { bigEndian = false, big = false } = {}) {
  const Word = big ? BigUint64Array : Uint32Array;
  const word = Word.BYTES_PER_ELEMENT;
  const shorts = (...values) => bytesOf(Uint16Array.from(values), bigEndian);
  const words = (...values) => bytesOf(Word.from(values, big ? BigInt : Number), bigEndian);
  const version = big ? shorts(43, 8, 0) : shorts(42);
  let file = Buffer.concat([Buffer.from(bigEndian ? "MM" : "II"), version, words(2 * word)]);
  [pages].flat().forEach((given, i, all) => {
    const page = { Class: Uint8Array, width: 32, height: 16, bands: 1, ...given };
    const blocks =
      page.blocks ??
      blocksOf(page, bigEndian).map((each) => (page.deflate ? deflateSync(each) : each));
    const room = 1024 + 2 * word * blocks.length;
    let end = file.length + room;
    const tags = Object.entries({
      [page.tile ? 324 : 273]: blocks.map(({ length }) => (end += length) - length),
      [page.tile ? 325 : 279]: blocks.map(({ length }) => length),
      ...tagsOf(page),
    });
    const parts = [big ? words(tags.length) : shorts(tags.length)];
    const tails = [];
    let tailAt = file.length + parts[0].length + tags.length * (4 + 2 * word) + word;
    for (const [tag, values] of tags) {
      const isText = typeof values === "string";
      const bytes = isText ? Buffer.from(values) : bytesOf(Uint32Array.from(values), bigEndian);
      parts.push(shorts(tag, isText ? 2 : 4), words(values.length));
      parts.push(bytes.length > word ? words(tailAt) : Buffer.concat([bytes], word));
      if (bytes.length <= word) continue;
      tails.push(bytes);
      tailAt += bytes.length;
    }
    parts.push(words(i + 1 < all.length ? end : 0), ...tails);
    file = Buffer.concat([file, Buffer.concat(parts, room), ...blocks]);
  });
  return file;
}

export function pngRows(width, height, depth, at, bands = 1) {
  const rows = Array.from({ length: height }, (_, y) => {
    const samples = valuesOf(Array, width, 1, (x, _, band) => at(x, y, band), bands);
    const bits = samples.map((value) => value.toString(2).padStart(depth, "0")).join("");
    return [0, ...bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, "0"), 2))];
  });
  return deflateSync(Buffer.from(rows.flat()));
}

export function png({
  width = 64,
  height = 64,
  depth = 8,
  bands = 1,
  at,
  palette,
  before = [],
  after = [],
}) {
  const colourType = palette ? 3 : [0, 4, 2, 6][bands - 1];
  const size = bytesOf(Uint32Array.of(width, height), true);
  return writePng([
    { name: "IHDR", data: Buffer.from([...size, depth, colourType, 0, 0, 0]) },
    ...(palette ? [{ name: "PLTE", data: Buffer.from(palette.flat()) }] : []),
    ...before,
    { name: "IDAT", data: pngRows(width, height, depth, at, bands) },
    ...after,
  ]);
}

/** A drawing's pixels: `at(x, y)` gives RGBA, and `colours` all of them as in CSS. */
export async function pixelsOf({ image }) {
  const { data, info } = await sharp(image.bytes)
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const all = valuesOf(
    Array,
    data.length / 4,
    1,
    (i) => `#${data.toString("hex", 4 * i, 4 * i + 3)}`,
  );
  const at = (x, y) => [...data.subarray(4 * (y * info.width + x)).subarray(0, 4)];
  return { width: info.width, height: info.height, at, colours: new Set(all) };
}
