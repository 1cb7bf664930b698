// The facts of files as columns, from the packaged VSIX.
import fs from "node:fs";
import { expect, test } from "vitest";
import { layOut } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const jpeg = (width) =>
  quadrants(width, width / 2)
    .jpeg()
    .toBuffer();
const WIDTHS = [640, 48, 200, 224, 1200, 300];
const pictures = WIDTHS.map(async (width, i) => [`photos/${i}.jpg`, await jpeg(width)]);
const root = layOut(Object.fromEntries(await Promise.all(pictures)));
const code = useWorkbench(root);

const FACTS = ["type string", "width integer", "height integer", "channels integer"];
const expectNames = (...names) => expect.poll(code.names).toEqual(names);
const expectAdded = (titles) =>
  expect.poll(async () => (await code.headers()).slice(4)).toEqual(titles);

test("one click adds facts, which filter, sort, and survive a refresh and a reload", async () => {
  const panel = await code.open("photos");
  await code.button("Add media facts").click();
  await expectAdded(FACTS);
  await panel.getByRole("group", { name: "width" }).getByLabel("128 to 224, 1 row").click();
  await expectNames("2.jpg");
  await panel.getByLabel("width at least").fill("");
  await code.page.keyboard.press("Enter");
  await code.header("width").click();
  await code.header("width").click();
  await expectNames("2.jpg", "1.jpg");
  await code.see("width < 224");

  fs.writeFileSync(`${root}/photos/6.jpg`, await jpeg(100));
  await code.command("Binary File: Refresh");
  await expectNames("2.jpg", "6.jpg", "1.jpg");
  await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
  await expect.poll(code.names, { timeout: 60_000 }).toEqual(["2.jpg", "6.jpg", "1.jpg"]);

  await code.button("Remove media facts").click();
  await expectAdded([]);
  await code.expectStatus(/^7 /);
});

test("the column chooser and the palette add them too", async () => {
  await code.open("photos");
  await code.cell("0.jpg").waitFor();
  await code.button("Choose Columns").click();
  await code.picker.getByText(/^Media facts/).click();
  await code.picker.getByRole("button", { name: "OK" }).click();
  await expectAdded(FACTS);
  await code.command("Binary File: Remove Media Facts");
  await expectAdded([]);
  await code.command("Binary File: Add Media Facts");
  await expectAdded(FACTS);
});
