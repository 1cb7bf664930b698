// Archives as folders, from the packaged VSIX.
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { expand } from "../support/datasets.mjs";
import { layOut } from "../support/files.mjs";
import { packedZip } from "../support/packed.mjs";
import { quadrants } from "../support/pictures.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const TWO_LINES = 44;
const jpeg = await quadrants().jpeg().toBuffer();
const pictures = expand("classes/{train,val}/{bird,fish}/{0,1}.jpg").map((name) => [name, jpeg]);
const root = layOut({
  "download.zip": packedZip({
    "classes/README.md": "# Animals\n",
    ...Object.fromEntries(pictures),
  }),
  "mixed/plain.txt": "on the disk",
  "mixed/notes.zip": packedZip({ "inner.txt": "in the archive" }),
  "mixed/photo.jpg": jpeg,
});
const code = useWorkbench(root);

test("a zip opens to pictures with split and label, and Spark's one row is a click away", async () => {
  await code.open("download.zip");
  await expect
    .poll(async () => (await code.headers()).slice(4))
    .toEqual(["split string", "label string"]);
  await code.expectPictures(8);
  await code.expectStatus(/^8 /);
  await code.button("Export to Parquet").click();
  expect(await code.acceptSave()).toBe(`${root}/download.parquet`);
  await expect.poll(() => fs.existsSync(`${root}/download.parquet`)).toBe(true);
  await code.panel.getByText("Read as Spark does").click();
  await expect.poll(code.names).toEqual(["download.zip"]);
});

test("beside the explorer in a small window, each bar is one line and the labels are in sight", async () => {
  const wide = code.page.viewportSize();
  await code.page.setViewportSize({ ...wide, width: 1280 });
  onTestFinished(() => code.page.setViewportSize(wide));
  const panel = await code.open("download.zip");
  const heights = () =>
    panel.locator(".bar, .notices").evaluateAll((all) => all.map((each) => each.offsetHeight));
  const tallest = async () => Math.max(...(await heights()));
  await code.expectPictures(8);
  await code.button("1 file not shown").waitFor();
  await expect.poll(tallest).toBeLessThan(TWO_LINES);
  await expect
    .poll(() => panel.getByRole("grid").evaluate((grid) => grid.scrollWidth - grid.clientWidth))
    .toBe(0);
  await code.button("Gallery").click();
  await panel.getByLabel("Caption").waitFor();
  await expect.poll(tallest).toBeLessThan(TWO_LINES);
});

test("a picture in a zip opens in the editor", async () => {
  await code.open("download.zip");
  await code.expectPictures(8);
  await code.menu(code.cell("1.jpg"), "Open");
  await code.page.getByRole("tab", { name: /^1\.jpg/, selected: true }).waitFor();
  await expect
    .poll(() =>
      code.panel
        .locator("body > img")
        .evaluate((img) => img.naturalWidth)
        .catch(() => 0),
    )
    .toBeGreaterThan(0);
});

test("an archive among other files is opened by a tick, and its member is read-only", async () => {
  await code.open("mixed");
  await code.cell("photo.jpg").waitFor();
  await code.panel.getByRole("checkbox", { name: "archives" }).click();
  await code.menu(code.cell("inner.txt"), "Open");
  const text = code.page.locator(".editor-instance .view-lines");
  await text.getByText("in the archive").click();
  await code.page.keyboard.type("x");
  await code.page
    .getByText(/^Editor is read-only/)
    .first()
    .waitFor();
});
