// A real preview of each kind of file but recordings, from the packaged VSIX.
import { expect, test } from "vitest";
import { layOut } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";
import { png, tiff } from "../support/rasters.mjs";
import { fixture } from "../support/scans.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const exif = {
  IFD0: { Make: "Canon", Model: "Canon EOS R5" },
  IFD2: { DateTimeOriginal: "2021:03:04 05:06:07" },
};
const root = layOut({
  "documents/locked.pdf": fixture("password.pdf"),
  "documents/report.pdf": fixture("two-pages.pdf"),
  "photos/camera.jpg": await quadrants().withExif(exif).jpeg().toBuffer(),
  "photos/phone.heic": fixture("photo.heic"),
  "scans/IM0001": fixture("frames.dcm"),
  "science/bands.tif": tiff({
    Class: Uint16Array,
    bands: 6,
    at: (x, y, band) => 100 * band + (band % 2 ? x : y) * 3 + 1,
  }),
  "science/depth.png": png({ depth: 16, at: (x, y) => 100 + x * 4 + y }),
  "science/mask.png": png({ at: (x, y) => (x < 32 ? 0 : 1 + Number(y >= 32)) }),
  "texts/a.json": '{"label": "<b>cat</b>"}',
  "texts/b.txt": "first line\nsecond line\n",
});
const code = useWorkbench(root);

const details = () => code.panel.getByRole("complementary", { name: "Details" });
const large = () => details().locator(".stage[aria-busy=false] img");
const thumbnail = (name) => code.panel.locator(`.thumbnail img[alt="${name}"]`);

async function showDetails(name) {
  await code.cell(name).dblclick();
  await details().getByRole("heading", { name }).waitFor();
}

/** The colours that the browser has really drawn. */
const coloursOf = (image) =>
  image.evaluate(async (img) => {
    await img.decode();
    const context = new OffscreenCanvas(img.naturalWidth, img.naturalHeight).getContext("2d");
    context.drawImage(img, 0, 0);
    const { data } = context.getImageData(0, 0, img.naturalWidth, img.naturalHeight);
    return [...new Set(new Uint32Array(data.buffer))];
  });
const brightestOf = async (image) =>
  Math.max(...(await coloursOf(image)).map((colour) => colour & 255));

test("a PDF shows its pages and their text, and one with a password says so", async () => {
  await code.open("documents");
  expect((await coloursOf(thumbnail("report.pdf"))).length).toBeGreaterThan(1);
  await code.see(/password/);
  await showDetails("report.pdf");
  const text = details().getByRole("group", { name: "The text of the page" });
  const first = await text.textContent();
  expect(first).toMatch(/\w{3}/);
  await code.button("Next Page").click();
  await code.see("Page 2 of 2");
  await expect.poll(() => text.textContent()).not.toBe(first);

  const drawnWidth = () => large().evaluate((img) => img.naturalWidth);
  const fitting = await drawnWidth();
  for (let i = 0; i < 6; i++) await code.button("Zoom In").click();
  await expect.poll(drawnWidth).toBeGreaterThan(fitting);
});

test("a HEIC is drawn, and a photograph names its camera and date", async () => {
  await code.open("photos");
  expect((await coloursOf(thumbnail("phone.heic"))).length).toBeGreaterThan(1);
  await showDetails("phone.heic");
  expect((await coloursOf(large())).length).toBeGreaterThan(1);
  await showDetails("camera.jpg");
  await code.see("Canon EOS R5");
  await code.see("2021-03-04 05:06:07");
});

test("a DICOM file without an extension shows its frames and tags", async () => {
  await code.open("scans");
  expect(await brightestOf(thumbnail("IM0001"))).toBeGreaterThan(50);
  await showDetails("IM0001");
  await code.see("Modality");
  const first = await large().getAttribute("src");
  await code.button("Next Frame").click();
  await code.see(/Frame 2 of \d/);
  await expect.poll(() => large().getAttribute("src")).not.toBe(first);
});

test("deep pictures are stretched and marked, and masks coloured", async () => {
  await code.open("science");
  expect(await brightestOf(thumbnail("depth.png"))).toBeGreaterThan(240);
  expect(await coloursOf(thumbnail("mask.png"))).toHaveLength(3);
  await expect
    .poll(() => code.panel.getByRole("img", { name: "Stretched to its own range" }).count())
    .toBe(2);

  await showDetails("depth.png");
  await code.see("Range 100 to 415");
  await details().getByRole("combobox", { name: "Values" }).selectOption("Raw");
  await expect.poll(() => brightestOf(large())).toBeLessThan(5);

  await showDetails("bands.tif");
  await details().getByRole("combobox", { name: "Band" }).selectOption("6");
  await code.see("Range 501 to 594");

  await showDetails("mask.png");
  const shares = details().getByRole("listitem");
  await expect.poll(() => shares.allTextContents()).toEqual(["050.0%", "125.0%", "225.0%"]);
});

test("a text shows its first lines, as text", async () => {
  await code.open("texts");
  await expect
    .poll(() => code.panel.locator(".first-lines").allTextContents())
    .toEqual(['{"label": "<b>cat</b>"}', "first line\nsecond line"]);
});
