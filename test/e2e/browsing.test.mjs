// Looking through a table, from the packaged VSIX.
import fs from "node:fs";
import { createRequire } from "node:module";
import { expect, onTestFinished, test } from "vitest";
import { writeSamples } from "../../harness/samples.mjs";
import { field } from "../../src/core/table/types";
import { layOut } from "../support/files.mjs";
import { writeParquet } from "../support/parquet.mjs";
import { quadrants, wav } from "../support/pictures.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const AXE = fs.readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const MARKUP = "<img src=x onerror=\"document.title='ran'\">";
const root = layOut({
  "media/a.png": await quadrants(900, 600).png().toBuffer(),
  "media/b.wav": wav(),
  "media/c.txt": `first line ${MARKUP}`,
  "media/d.bin": Buffer.from([0, 1, 2, 254, 65, 0]),
  [`odd/k==1+1/${MARKUP}.png`]: await quadrants().png().toBuffer(),
  "odd/k==1+1/script.svg":
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="top.document.title=1"><script>document.title="ran"</script></svg>',
});
await writeSamples(root);
const numbers = (group) => Array.from({ length: 50_000 }, (_, i) => group * 50_000 + i + 1);
await writeParquet(
  `${root}/tall.parquet`,
  [field("n", "integer"), field("bytes", "binary")],
  Array.from({ length: 20 }, (_, group) => [numbers(group), Array(50_000).fill(Uint8Array.of(1))]),
);
const pair = await Promise.all(
  [90, 50].map(async (width) => [await quadrants(width).png().toBuffer()]),
);
await writeParquet(
  `${root}/pairs.parquet`,
  [field("img", "binary"), field("mask", "binary")],
  [pair],
);

const code = useWorkbench(root);
const press = async (...keys) => {
  for (const key of keys) await code.page.keyboard.press(key);
};
const openLandscapes = async () => {
  await code.open("landscapes");
  await code.expectStatus(/^228 rows/);
  return code.panel;
};
const titles = async () => (await code.headers()).map((header) => header.split(" ")[0]);
const widthOf = async (name) => Math.round((await code.header(name).boundingBox()).width);

async function drag(from, x) {
  const box = await from.boundingBox();
  await code.page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
  await code.page.mouse.down();
  await code.page.mouse.move(box.x + box.width / 2 + x, box.y + box.height / 2, { steps: 4 });
  await code.page.mouse.up();
}

test("columns sort, resize, fit, move, pin and hide", async () => {
  const panel = await openLandscapes();
  await code.header("length").click();
  await expect.poll(async () => (await code.names())[0]).toBe("not_found.jpg");
  expect(await code.header("length").getAttribute("aria-sort")).toBe("ascending");

  const before = await widthOf("length");
  await drag(code.header("length").locator(".resizer"), 60);
  await expect.poll(() => widthOf("length")).toBe(before + 60);
  await code.menu(code.header("length"), "Fit to Content");
  await expect.poll(() => widthOf("length")).toBe(before);
  await drag(code.header("length"), -130);
  await code.menu(code.header("content"), "Pin Column");
  await code.menu(code.header("path"), "Hide Column");
  await expect.poll(titles).toEqual(["content", "length", "modificationTime", "split", "label"]);
  await code.button("Choose Columns").click();
  await code.pick("path");
  await code.picker.getByRole("button", { name: "OK" }).click();
  await expect.poll(titles).toContain("path");

  await panel.getByLabel("Thumbnail size").fill("160");
  await expect
    .poll(async () => (await panel.getByRole("row").nth(1).boundingBox()).height)
    .toBe(168);
});

test("a narrow panel keeps the thumbnails in sight", async () => {
  const wide = code.page.viewportSize();
  await code.page.setViewportSize({ ...wide, width: 800 });
  onTestFinished(() => code.page.setViewportSize(wide));
  await openLandscapes();
  await code.expectPictures(3);
  const { x, width } = await code.panel.locator(".thumbnail img").first().boundingBox();
  expect(x + width).toBeLessThan(800);
});

test("selected rows are copied, exported and opened from the context menu", async () => {
  await openLandscapes();
  const file = (name) => `${root}/landscapes/split=test/label=coast/${name}`;
  await code.cell("img_0180").click();
  await code.cell("img_0181").click({ modifiers: ["Shift"] });
  await code.cell("img_0183").click({ modifiers: ["ControlOrMeta"] });
  await code.expectStatus(/3 selected/);
  expect(await code.cell("img_0180").getAttribute("title")).toBe(`file:${file("img_0180.jpg")}`);
  await code.menu(code.cell("img_0181"), "Copy Path");
  await expect
    .poll(code.clipboard)
    .toBe(["img_0180.jpg", "img_0181.jpg", "img_0183.jpg"].map(file).join("\n"));
  await code.menu(code.cell("img_0181"), "Export Selection…");
  await code.pick("Parquet file");
  await code.picker.getByRole("button", { name: "OK" }).click();
  await code.acceptSave();
  await code.see(/Wrote 3 rows/);
  await code.menu(code.cell("img_0182"), "Open");
  await code.page.getByRole("tab", { name: /^img_0182.jpg/ }).waitFor();
});

test("bars, histograms and the search filter together, and the code follows", async () => {
  const panel = await openLandscapes();
  await code.button("coast, 62 rows").click();
  await code.button("desert, 20 rows").click();
  await code.button("test, 17 rows").click();
  await code.expectStatus(/^17 of 228 rows/);
  await panel.getByRole("textbox", { name: "Search by name" }).fill("*_019?.JPG");
  await code.expectStatus(/^6 of 228 rows/);
  await code.button("Copy as Code").click();
  await code.pick("Python");
  await expect.poll(code.clipboard).toMatch(/isin\("coast", "desert"\)[^]*isin\("test"\)[^]*rlike/);

  await panel.getByRole("group", { name: "size", exact: true }).getByRole("button").first().click();
  await code.see("No row matches the filters");
  await code.button("Export to Parquet").click();
  await code.see("There are no rows to export.");
  await code.button("Clear Filters").click();
  await code.expectStatus(/^228 rows/);
  await panel
    .getByRole("group", { name: "size", exact: true })
    .getByRole("button", { name: /^54 B .*1 row$/ })
    .click();
  await expect.poll(code.names).toEqual(["not_found.jpg"]);
});

test("the gallery groups the same rows, at any size", async () => {
  const panel = await openLandscapes();
  await code.button("Gallery").click();
  await panel.getByLabel("Tile size").fill("64");
  await panel.getByLabel("Group by").selectOption("label");
  await expect
    .poll(() => panel.locator(".group-heading").first().textContent())
    .toBe("label: coast62");
  await code.expectPictures(30);
  await panel.locator(".tile").first().click();
  await press("End");
  await expect.poll(() => panel.locator("#focused").getAttribute("aria-posinset")).toBe("228");
  expect(await panel.locator(".tile").count()).toBeLessThan(120);
});

test("the detail pane steps through a picture, sound, text and bytes", async () => {
  const detail = (await code.open("media")).getByRole("complementary", { name: "Details" });
  await code.cell("a.png").dblclick();
  await expect.poll(() => detail.locator("img").evaluate((img) => img.naturalWidth)).toBe(900);
  await expect
    .poll(() => detail.textContent())
    .toMatch(/PNG image · 900 × 600[^]*\|-- content: binary \(nullable = true\)/);
  await press("ArrowDown");
  await expect.poll(() => detail.locator("audio").evaluate((audio) => audio.duration)).toBe(0.25);
  await press("ArrowDown");
  await code.see(`first line ${MARKUP}`);
  await press("ArrowDown");
  await code.see(/000000\s+00 01 02 FE 41 00\s+\.\.\.\.A\./);
  await press("ControlOrMeta+Home");
  await detail.getByRole("button", { name: /%$/ }).click();
  await code.button("Zoom In").click();
  await expect.poll(async () => (await detail.locator("img").boundingBox()).width).toBe(1272);
});

test("the detail pane follows a change of format, and gives the keyboard back when it closes", async () => {
  const panel = await openLandscapes();
  const detail = panel.getByRole("complementary", { name: "Details" });
  await code.cell("img_0180").dblclick();
  await code.see(/480 × 360 · /);
  await panel.getByLabel("format").selectOption("image");
  await detail.getByText("image.nChannels").waitFor();
  await code.cell("img_0181").click();
  await expect.poll(() => detail.textContent()).toMatch(/300 × 400[^]*img_0181/);
  await code.button("Close Details").press("Enter");
  await expect.poll(() => panel.locator(":focus").getAttribute("role")).toBe("grid");
});

test("the detail pane shows every binary column", async () => {
  const panel = await code.open("pairs.parquet");
  await code.expectPictures(2);
  await panel.getByRole("gridcell").last().dblclick();
  await expect
    .poll(() => panel.locator(".detail").textContent())
    .toMatch(/imgPNG image · 90 × 64.*maskPNG image · 50 × 64/);
});

test("names and contents stay text, on the page and in a spreadsheet", async () => {
  const panel = await code.open("odd");
  await code.expectPictures(2);
  expect(await code.names()).toEqual([`${MARKUP}.png`, "script.svg"]);
  await code.cell("script.svg").dblclick();
  await panel.locator(".stage img").waitFor();
  await press("ControlOrMeta+c");
  await expect.poll(code.clipboard).toMatch(/script.svg\t.*\t'=1\+1$/);
  expect(
    await panel
      .locator("body")
      .evaluate(() => [
        document.title,
        [...document.images].every(({ src }) => src.startsWith("blob:")),
      ]),
  ).toEqual(["Binary File Table", true]);
  expect(await panel.locator("meta[http-equiv]").getAttribute("content")).toMatch(
    /^default-src 'none'(?!.*unsafe)/,
  );
});

test("the keyboard reaches the last of a million rows, and sorts and moves columns", async () => {
  const panel = await code.open("tall.parquet");
  await code.expectStatus(/^1,000,000 rows/);
  await panel.getByRole("grid").focus();
  await press("ControlOrMeta+End");
  const focused = panel.locator("#focused");
  await expect.poll(() => focused.textContent()).toBe("1000000");
  const [cell, grid] = [await focused.boundingBox(), await panel.getByRole("grid").boundingBox()];
  expect(Math.abs(grid.y + grid.height - cell.y - cell.height)).toBeLessThan(3);
  expect(await panel.getByRole("row").count()).toBeLessThan(200);
  await press("ArrowUp", "Shift+ArrowUp");
  await code.expectStatus(/2 selected/);
  expect(await focused.textContent()).toBe("999998");

  await press("ControlOrMeta+Home", "ArrowUp", "Enter");
  await expect.poll(() => code.header("n").getAttribute("aria-sort")).toBe("ascending");
  await press("Enter", "ControlOrMeta+Shift+ArrowRight");
  await expect
    .poll(() => panel.getByRole("row").nth(1).getByRole("gridcell").nth(1).textContent())
    .toBe("1000000");
});

test("the view survives another panel in front, and a reload of the window", async () => {
  const panel = await openLandscapes();
  await code.button("train, 182 rows").click();
  await code.header("path").click();
  await code.header("path").click();
  await code.cell("img_0179").click();
  await press("PageDown", "PageDown", "PageDown");
  const view = async () => [
    await code.status(),
    await panel.locator("#focused").textContent(),
    await code.header("path").getAttribute("aria-sort"),
  ];
  await expect
    .poll(view)
    .toEqual([
      expect.stringMatching(/^182 of 228 rows · 1 selected/),
      expect.stringMatching(/img_015/),
      "descending",
    ]);
  const before = await view();

  await code.open("media");
  await code.expectStatus(/^4 rows/);
  await code.page.getByRole("tab", { name: /^landscapes/ }).click();
  await expect.poll(view).toEqual(before);
  await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
  await expect.poll(view, { timeout: 60_000 }).toEqual(before);
  await code.expectPictures(5);
});

test("a changed folder is noticed, and Refresh shows it", async () => {
  await code.open("media");
  await code.expectStatus(/^4 rows/);
  layOut(["media/e.txt"], root);
  await code.see("The folder has changed");
  await code.command("Binary File: Refresh");
  await code.expectStatus(/^5 rows/);
});

test.each([
  ["Light Modern", "vscode-light"],
  ["Dark High Contrast", "vscode-high-contrast"],
  ["Light High Contrast", "vscode-high-contrast-light"],
  ["Dark Modern", "vscode-dark"],
])("axe finds nothing serious in %s", async (theme, kind) => {
  const panel = await openLandscapes();
  await code.setTheme(theme, kind);
  await code.button("2 files not shown").click();
  await code.button("train, 182 rows").click();
  await code.cell("img_0001").dblclick();
  await panel.locator(".stage img").waitFor();
  await panel.locator("body").evaluate((_, source) => void (0, eval)(source), AXE);
  const serious = () =>
    panel
      .locator("body")
      .evaluate(async () =>
        (await window.axe.run()).violations
          .filter(({ impact }) => /serious|critical/.test(impact))
          .flatMap(({ id, nodes }) =>
            nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
          ),
      );
  expect(await serious()).toEqual([]);
  await code.button("Gallery").click();
  await code.expectPictures(2);
  expect(await serious()).toEqual([]);
});
