// Takes the pictures of the README and the walkthrough, from the packaged VSIX.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import sharp from "sharp";
import { writeLabelledSample, writeSamples } from "../harness/samples.mjs";
import { PROJECT } from "../harness/tools.mjs";
import { openWorkbench } from "../harness/workbench.mjs";

const workspace = path.join(os.tmpdir(), "pictures");
await writeSamples(workspace);
await writeLabelledSample(workspace);
const code = await openWorkbench(workspace, { viewport: { width: 1280, height: 720 }, scale: 1.5 });
const button = (name) => code.panel.getByRole("button", { name, exact: true });

async function save(name) {
  await code.page.mouse.move(0, 0);
  await code.page.waitForTimeout(3000);
  const shot = await code.page.locator(".part.editor").screenshot();
  fs.writeFileSync(
    path.join(PROJECT, "media", name),
    await sharp(shot).png({ quality: 95, effort: 10 }).toBuffer(),
  );
}

try {
  await code.open("scenery");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.panel.getByRole("columnheader", { name: "length" }).click();
  await save("table.png");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.closeAll();
  await code.open("landscapes");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.setTheme("Light Modern", "vscode-light");
  await button("Check Files").click();
  await button("1 corrupt").waitFor();
  await button("Gallery").click();
  await code.panel.getByLabel("Tile size").fill("104");
  await code.panel.locator(".tile").nth(7).dblclick();
  await save("gallery.png");
} finally {
  await code.close();
}
