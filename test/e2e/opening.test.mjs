// The ways in, the main job, and what the panel says about a folder. All from the packaged VSIX.
import fs from "node:fs";
import { expect, test } from "vitest";
import { familyOf, runsBundle } from "../../harness/processes.mjs";
import { writeSamples } from "../../harness/samples.mjs";
import { cliOutput } from "../support/cli.mjs";
import { layOut, sparseFile } from "../support/files.mjs";
import { PHOTOSHOP, quadrants, quadrantsBmp } from "../support/pictures.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const png = await quadrants().png().toBuffer();
const root = layOut({
  "kinds [1]/a.bmp": await quadrantsBmp(),
  "kinds [1]/b.gif": await quadrants().gif().toBuffer(),
  "kinds [1]/png.jpg": png,
  "kinds [1]/layers.psd": PHOTOSHOP,
  "classes/cat/a.png": png,
  "classes/dog/b.png": png,
  ...Object.fromEntries([..."abcde"].map((name) => [`mixed/${name}.png`, png])),
  "mixed/notes.txt": "words",
  "excluded/a.png": png,
  "described/README": "words",
  "described/a rather long class name/a.png": png,
  "conflict/k=1/a.png": png,
  "conflict/j=2/b.png": png,
  ".vscode/settings.json": JSON.stringify({ "files.exclude": { excluded: true } }),
});
await writeSamples(root);
const code = useWorkbench(root, () => ({ settings: { "window.dialogStyle": "custom" } }));
const setWorkspaceSettings = async (settings) => {
  fs.writeFileSync(
    `${root}/.vscode/settings.json`,
    JSON.stringify({ ...settings, "files.exclude": { excluded: !Object.keys(settings).length } }),
  );
  // The explorer shows when VS Code has read them.
  await code
    .item("excluded")
    .waitFor({ state: Object.keys(settings).length ? "visible" : "detached" });
};

test("right-click a folder, see its table, export it, and open the export", async () => {
  const panel = await code.open("landscapes");
  await code.expectPictures(5);
  expect(await code.headers()).toEqual([
    "path string",
    "modificationTime timestamp",
    "length long",
    "content binary",
    "split string",
    "label string",
  ]);
  expect(await panel.getByRole("grid").getAttribute("aria-rowcount")).toBe("229");
  expect(
    await panel
      .locator("img")
      .first()
      .evaluate((img) => img.naturalWidth),
  ).toBeLessThanOrEqual(96);

  await code.button("Export to Parquet").click();
  expect(await code.acceptSave()).toBe(`${root}/landscapes.parquet`);
  await code.see(/Wrote 228 rows/);
  const exported = await cliOutput(["rows", `${root}/landscapes.parquet`, "--format", "parquet"]);
  expect(exported === (await cliOutput(["rows", `${root}/landscapes`]))).toBe(true);
  await code.button("Reveal").click();
  await expect
    .poll(() => code.item("landscapes.parquet").getAttribute("aria-selected"))
    .toBe("true");
  await code.closeAll();

  await code.open("landscapes.parquet");
  await code.expectPictures(5);
  expect([await panel.getByLabel("format").inputValue(), await code.status()]).toEqual([
    "parquet",
    expect.stringMatching(/^228 rows/),
  ]);
});

test("exports the filtered rows to Delta, and asks before it touches what is there", async () => {
  const exportAs = async (rows) => {
    await code.button("Export…").click();
    if (rows) await code.pick(rows);
    await code.pick("Delta table");
    await code.pick("Partition by split");
    await code.picker.getByRole("button", { name: "OK" }).click();
    await code.answer("Export: Destination", "out/table");
  };
  await code.open("landscapes");
  await code.button("desert, 20 rows").click();
  await code.expectStatus(/^20 of 228/);
  await exportAs("Filtered rows");
  await code.see(/Wrote 20 rows/);
  await exportAs("All rows");
  await code.page.getByRole("dialog").getByRole("button", { name: "Append New Files" }).click();
  await code.see(/Wrote 208 rows.*20 were already there/);
  expect(fs.readdirSync(`${root}/out/table`).sort()).toEqual([
    "_delta_log",
    "split=test",
    "split=train",
  ]);
  await code.button("Open").click();
  await code.page.getByRole("tab", { name: /^table/, selected: true }).waitFor();
  await expect.poll(() => code.panel.getByLabel("format").inputValue()).toBe("delta");
  await code.expectPictures(5);
});

test("an export that meets a vanished file names it, and can go on without it", async () => {
  layOut(["mixed/zz.txt"], root);
  await code.open("mixed");
  await code.expectStatus(/^7 rows/);
  fs.rmSync(`${root}/mixed/zz.txt`);
  await code.button("Export to Parquet").click();
  await code.acceptSave();
  await code.see(`${root}/mixed/zz.txt: it no longer exists`);
  await code.button("Export without unreadable files").click();
  await code.see(/Wrote 6 rows.*Skipped 1 unreadable file/);
});

test("an export and a check show their progress, and Cancel or closing the tab leaves nothing behind", async () => {
  layOut(["huge/"], root);
  for (let i = 0; i < 100; i++) sparseFile(`${root}/huge/${i}`, 100e6);
  const before = fs.readdirSync(root);
  await code.open("huge");
  await code.button("Check Files").click();
  await code.button("Cancel").click();
  await code.see("The check was cancelled.");
  for (const stop of [
    () =>
      code
        .button("Cancel")
        .click()
        .then(() => code.see("huge.parquet is as it was")),
    code.closeAll,
  ]) {
    await code.button("Export to Parquet").click();
    await code.acceptSave();
    await code.see(/Exporting: \d+ of 100 rows/);
    await stop();
    await expect.poll(() => fs.readdirSync(root)).toEqual(before);
  }
});

test("a panel whose process dies says so and starts again, and closing it leaves no process", async () => {
  const running = (...bundles) =>
    familyOf(code.server.pid).filter((pid) => bundles.some((name) => runsBundle(pid, name)));
  await expect.poll(() => running("session", "decoder")).toEqual([]);
  await code.open("classes");
  await code.expectPictures(2);
  const first = running("session", "decoder");
  process.kill(running("session")[0], "SIGKILL");
  await code.see("The panel's process failed: it ended with SIGKILL.");
  await code.button("Try Again").click();
  await code.expectPictures(2);
  const all = [...first, ...running("session", "decoder")];
  await code.closeAll();
  await expect
    .poll(() => all.filter((pid) => runsBundle(pid, "session") || runsBundle(pid, "decoder")))
    .toEqual([]);
});

test("Open Folder offers the data folders, and takes a name literally", async () => {
  await code.command("Binary File: Open Folder…");
  const offered = () =>
    code.picker
      .locator(".label-name")
      .allTextContents()
      .then((labels) => labels.map((label) => label.trim()));
  await expect
    .poll(offered)
    .toEqual(expect.arrayContaining(["classes", "kinds [1]", "landscapes", "Browse…"]));
  expect(await offered()).not.toContain("excluded");
  await code.pick("kinds [1]");
  await code.expectPictures(3);
  await code.see("PSD images cannot be decoded here");
});

test("Open Path or Glob takes a glob, and a missing path is named", async () => {
  await code.openPath("landscapes/split=test/*/img_018?.jpg");
  await code.expectStatus(/^10 rows/);
  await code.closeAll();
  await code.openPath("nowhere");
  expect(await code.panel.getByRole("alert").textContent()).toMatch(
    new RegExp(`PATH_NOT_FOUND.*${root}/nowhere`),
  );
});

test("subfolders open with the option that shows them, which can be turned off", async () => {
  layOut({ "years/2023/a.png": png, "years/2024/b.png": png }, root);
  const recursive = (await code.open("years")).getByRole("checkbox", {
    name: "recursiveFileLookup",
  });
  await code.see("recursiveFileLookup was set to true");
  await code.expectStatus(/^2 rows/);
  expect(await recursive.getAttribute("aria-checked")).toBe("true");
  await recursive.click();
  await code.see("Spark reads no file here");
  await code.button("Read subfolders").click();
  await code.expectStatus(/^2 rows/);
});

test("read as Spark does, subfolders are one click away, and the columns fit them", async () => {
  await code.open("described");
  await code.button("Read as Spark does").click();
  await code.see("1 in subfolders");
  await code.button("Read subfolders").click();
  await code.expectStatus(/^2 rows/);
  const folder = code.cell("a.png").locator(".folder");
  expect(
    await folder.evaluate((span) => [span.textContent, span.scrollWidth <= span.clientWidth]),
  ).toEqual(["a rather long class name/", true]);
});

test("settings give the defaults, and can leave a conflict as Spark does", async () => {
  await setWorkspaceSettings({
    "binaryFile.adjustOptions": false,
    "binaryFile.pathGlobFilter": "a*",
  });
  const panel = await code.open("conflict");
  expect(await panel.getByRole("alert").textContent()).toContain(`${root}/conflict/j=2`);
  await code.button("Read every file, without partition columns").click();
  await expect.poll(code.names).toEqual(["a.png"]);
  await panel.getByRole("textbox", { name: "pathGlobFilter" }).fill("b*");
  await expect.poll(code.names).toEqual(["b.png"]);
  await setWorkspaceSettings({});
});

test("skipped files are listed by reason, each with its fix", async () => {
  await code.open("landscapes");
  await code.button("2 files not shown").click();
  await code.see("label=desert/empty.jpg");
  await code.button("Read names that start with _").click();
  await code.expectStatus(/^229 rows/);
  await code.button("Remove ignoredPathSegmentRegex = ^\\.").click();
  await code.expectStatus(/^228 rows/);
  await code.button("Set Another Option").click();
  await code.pick("modifiedBefore");
  await code.answer("modifiedBefore", "2000-01-01");
  await code.see("Spark reads no file here");
});

test("among other files a picture has its thumbnail, and mimeType says what all should be", async () => {
  const panel = await code.open("mixed");
  async function setMimeType(value) {
    await code.button("Set Another Option").click();
    await code.pick("mimeType");
    await code.answer("mimeType", value);
    await code.button(`Remove mimeType = ${value}`).waitFor();
  }
  await code.expectPictures(5);
  await panel.locator(".first-lines").getByText(/^wor/).waitFor();
  expect(await panel.locator(".broken").count()).toBe(0);
  await setMimeType("image/*");
  await panel.locator(".broken").waitFor();
  await setMimeType("application/octet-stream");
  await code.see(/^\[89 50 4E 47 /);
  expect(await panel.locator("img").count()).toBe(0);
});

test("the image format shows Spark's struct", async () => {
  await (await code.open("classes")).getByLabel("format").selectOption("image");
  await expect
    .poll(code.headers)
    .toEqual([
      "image.origin string",
      ...["height", "width", "nChannels", "mode"].map((name) => `image.${name} integer`),
      "image.data binary",
      "label string",
    ]);
  await code.expectPictures(2);
  // The sizes take opening the file, and may come after the thumbnails.
  const cells = code.panel.getByRole("row").nth(1).getByRole("gridcell");
  await expect
    .poll(() => cells.allTextContents())
    .toEqual(["cat/a.png", "64", "96", "3", "16", "", "cat"]);
});

test("a check's findings filter the rows, and can be left out of an export", async () => {
  const panel = await code.open("landscapes");
  await code.expectStatus(/^228 rows/);
  await code.button("Check Files").click();
  await code.button("1 corrupt").click();
  await expect.poll(code.names).toEqual(["truncated.jpg"]);
  await panel.getByAltText("truncated.jpg (damaged)").waitFor();
  await code.button("1 duplicate").click();
  await code.expectPictures(2);
  const [first, second] = await Promise.all(
    [0, 1].map((i) =>
      panel.getByRole("listbox", { name: "Files" }).getByRole("option").nth(i).boundingBox(),
    ),
  );
  expect([second.y, second.x > first.x]).toEqual([first.y, true]);
  await code.button("Export without problems").click();
  await code.pick("Parquet folder");
  await code.picker.getByRole("button", { name: "OK" }).click();
  await code.answer("Export: Destination", "clean");
  await code.see(/Wrote 225 rows/);
});
