// Check Files and Find Similar, from the packaged VSIX.
import fs from "node:fs";
import { expect, test } from "vitest";
import { read } from "../../src/core/library";
import { splitsWithCopies } from "../support/copies.mjs";
import { layOut, temporaryFolder } from "../support/files.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const root = temporaryFolder();
const pets = layOut(await splitsWithCopies(), `${root}/pets`);
await (
  await read.format("binaryFile").option("recursiveFileLookup", true).load(pets)
).write.parquet(`${root}/table`);
const code = useWorkbench(root);

const tile = (name) => code.panel.locator(".tile").filter({ hasText: name });
const tileNames = async () =>
  (await code.panel.locator(".tile").allInnerTexts()).map((text) => /\w+\.jpg/.exec(text)?.[0]);

async function check(name) {
  await code.open(name);
  await code.expectStatus(/^9 rows/);
  await code.button("Check Files").click();
  await code.see("Checked 9 files:");
}

test("copies stand side by side, and the export and the saved findings follow the choice", async () => {
  await check("pets");
  const pills = await code.panel.locator(".pill").allTextContents();
  expect(pills.slice(0, 3)).toEqual(["1 leak", "1 label conflict", "1 corrupt"]);
  await code.button(/^1 empty file/).click();
  await code.see("train/cat/empty.jpg");

  await code.button("1 leak").click();
  await code.see("Leak between test and train");
  await expect
    .poll(() => tile("small.jpg").innerText())
    .toMatch(/160 × 120 · .*B\s+test\s+cat\s+Kept/);
  await tile("a.jpg").getByText("Keep this").click();
  await tile("a.jpg").getByText("Kept").waitFor();
  await tile("small.jpg").getByText("Keep this").waitFor();

  await code.button("1 label conflict").click();
  await tile("twin.jpg").locator("img").click();
  await code.page.keyboard.press("k");
  await tile("twin.jpg").getByText("Kept").waitFor();

  await code.button("Export without problems").click();
  await code.pick("Parquet folder");
  await code.picker.getByRole("button", { name: "OK" }).click();
  await code.answer("Export: Destination", "clean");
  await code.see(/Wrote 6 rows/);
  await code.button(/^What was left out/).click();
  await code.see("test/cat/small.jpg: its copy train/cat/a.jpg is kept");

  await code.button("Save Findings…").click();
  const proposed = () => code.picker.locator(".quick-input-box input").inputValue();
  await expect.poll(proposed).toMatch(/pets_findings\.csv$/);
  await code.picker.getByRole("button", { name: "OK" }).click();
  await code.see(/Saved 4 findings/);
  expect(fs.readFileSync(`${pets}_findings.csv`, "utf8")).toMatch(
    /twin\.jpg","duplicate".*"dog",true/,
  );
});

test("Find Similar sorts the gallery until its chip is removed", async () => {
  await code.open("pets");
  await code.expectStatus(/^9 rows/);
  await code.menu(code.cell("a.jpg"), "Find Similar");
  await expect.poll(async () => (await tileNames()).slice(0, 2)).toEqual(["a.jpg", "small.jpg"]);
  await tile("twin.jpg").dblclick();
  await code.button("Find Similar").click();
  await expect.poll(async () => (await tileNames()).slice(0, 2)).toEqual(["twin.jpg", "b.jpg"]);
  await code.button("Remove Similar to twin.jpg").click();
  await expect.poll(async () => (await tileNames())[0]).toBe("e.jpg");
});

test("a Parquet table's pictures are checked too", async () => {
  await check("table");
  await code.button("1 near-duplicate").click();
  await expect.poll(() => tile("small.jpg").innerText()).toMatch(/160 × 120 · .*B/);
});
