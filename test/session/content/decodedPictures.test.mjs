import sharp from "sharp";
import { expect, test } from "vitest";
import { field } from "../../../src/core/table/types";
import { parquetFile } from "../../support/parquet.mjs";
import { BLUE, GREEN, quadrants, quarterColours, RED, WHITE } from "../../support/pictures.mjs";
import { openSession } from "../../support/session.mjs";

const SAMPLES = { kind: "array", element: { kind: "short" } };
const SIZES = ["channel", "height", "width", "mode"].map((name) => field(name, "integer"));
const DAFT_IMAGE = { kind: "struct", fields: [field("data", SAMPLES), ...SIZES] };

test("Daft's pictures have thumbnails and a detail picture, and other lists stay text", async () => {
  const samples = Int16Array.from(await quadrants(192, 128).raw().toBuffer());
  const images = [[samples, 3, 128, 192, 3], null, [samples.subarray(1), 3, 128, 192, 3]];
  const path = await parquetFile(
    [field("image", DAFT_IMAGE), field("tokens", SAMPLES)],
    [images, [new Int16Array(16), [1], null]],
  );
  const session = await openSession(path);
  const view = await session.view();
  const looks = Object.fromEntries(view.columns.map(({ id, look }) => [id, look]));
  expect(looks).toMatchObject({
    "image.data": "pictures",
    "image.width": "number",
    tokens: "text",
  });
  expect(view.rows[0].cells.map(({ text }) => text)).toEqual([
    "",
    "3",
    "128",
    "192",
    "3",
    `[${Array(16).fill(0).join(", ")}]`,
  ]);

  const thumbnail = await view.preview(0, "image.data");
  const cell = { view: view.id, position: 0, column: "image.data" };
  const detail = await session.call("preview", { ...cell, size: 1024, detailed: true });
  for (const { image } of [thumbnail, detail])
    expect(await quarterColours(image.bytes)).toEqual([RED, GREEN, BLUE, WHITE]);
  expect([detail.image.width, detail.image.height]).toEqual([192, 128]);
  expect((await view.preview(1, "image.data")).hex).toBe("NULL");
  expect((await view.preview(2, "image.data")).image).toBeUndefined();
});

test("a gray picture keeps its transparency", async () => {
  const path = await parquetFile(
    [field("image", DAFT_IMAGE)],
    [[[[200, 255, 200, 0], 2, 1, 2, 2]]],
  );
  const { image } = await (await (await openSession(path)).view()).preview(0, "image.data");
  const alpha = await sharp(image.bytes).ensureAlpha().extractChannel("alpha").raw().toBuffer();
  expect([...alpha]).toEqual([255, 0]);
});
