import fs from "node:fs";
import { expect, test } from "vitest";
import { drawPhoto } from "../../../harness/samples.mjs";
import { read } from "../../../src/core/library";
import { below, layOut, rowPath } from "../../support/files.mjs";
import { HEIC, quadrants, quadrantsBmp, wav } from "../../support/pictures.mjs";

const summarise = (root, findings) =>
  findings.map(({ path, problem }) => `${problem} ${below(root, path)}`);

test("good files of every kind raise no alarm", async () => {
  const formats = {
    "a.JPG": "jpeg",
    "b.png": "png",
    "c.gif": "gif",
    "d.tif": "tiff",
    "e.webp": "webp",
    "f.avif": "avif",
  };
  const pictures = await Promise.all(
    Object.entries(formats).map(async ([name, format]) => [
      name,
      await quadrants().toFormat(format).toBuffer(),
    ]),
  );
  const root = layOut({
    ...Object.fromEntries(pictures),
    "g.bmp": await quadrantsBmp(),
    "h.wav": wav(),
    "BMW.txt": "BM is for cars",
    "same size 1": "ab",
    "same size 2": "ba",
  });
  expect(await (await read.load(root)).check()).toEqual([]);
});

test("finds damage by decoding, and content that contradicts its name", async () => {
  const [photo, png] = [await drawPhoto(1, 200, 150), await quadrants().png().toBuffer()];
  const root = layOut({
    "cut.jpg": photo.subarray(0, -500),
    "cut.png": png.subarray(0, png.length / 2),
    "cut.bmp": (await quadrantsBmp()).subarray(0, 5000),
    "page.jpg": "<html><body>404</body></html>",
    "png.jpg": png,
    "phone.heic": HEIC,
    "zeros.jpg": Buffer.alloc(300),
    "gone.jpg": photo,
  });
  const df = await read.load(root);
  fs.rmSync(`${root}/gone.jpg`);
  expect(summarise(root, await df.check())).toEqual([
    "corrupt cut.bmp",
    "corrupt cut.jpg",
    "corrupt cut.png",
    "unreadable gone.jpg",
    "wrong-extension page.jpg",
    "wrong-extension png.jpg",
    "corrupt zeros.jpg",
  ]);
});

test("a TIFF is corrupt wherever it is cut, also in the tags behind its pixels", async () => {
  const tiff = await quadrants().withIccProfile("p3").tiff().toBuffer();
  const cuts = Array.from({ length: 40 }, (_, i) => 1 + i * 19);
  const root = layOut({
    "whole.tif": tiff,
    ...Object.fromEntries(cuts.map((cut) => [`${cut}.tif`, tiff.subarray(0, -cut)])),
  });
  expect(summarise(root, await (await read.load(root)).check()).sort()).toEqual(
    cuts.map((cut) => `corrupt ${cut}.tif`).sort(),
  );
});

test("every copy after the first is a duplicate, with the partitions that it crosses", async () => {
  const root = layOut({
    "split=test/y=1/a": "same",
    "split=test/y=1/b": "same",
    "split=train/y=1/c": "same",
    "split=train/y=1/d": "else",
  });
  const of = `${rowPath(root)}/split=test/y=1/a`;
  expect(await (await read.load(root)).check()).toMatchObject([
    { path: `${rowPath(root)}/split=test/y=1/b`, problem: "duplicate", of, across: [] },
    { path: `${rowPath(root)}/split=train/y=1/c`, problem: "duplicate", of, across: ["split"] },
  ]);
});

test("a duplicate across top folders says so", async () => {
  const df = await read
    .option("recursiveFileLookup", true)
    .load(layOut({ "test/cat/a": "same", "train/cat/b": "same" }));
  expect((await df.check())[0].detail).toMatch(/across the top folders test and train/);
  await expect(df.check({ signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: "AbortError",
  });
});
