import fs from "node:fs";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { PROJECT } from "../../harness/tools.mjs";
import { sparseFile } from "../support/files.mjs";
import { windowsFolder, windowsNodeOutput, windowsPath } from "../support/windows.mjs";

test("closing the window during an export leaves no working folder", async () => {
  const root = windowsFolder(["huge/", "out/"]);
  for (let i = 0; i < 50; i++) sparseFile(`${root}/huge/${i}`, 100e6);
  await build({
    entryPoints: [`${PROJECT}/test/support/closingHost.mjs`],
    outfile: `${root}/host.cjs`,
    bundle: true,
    platform: "node",
    define: { BUNDLE_FOLDER: JSON.stringify(windowsPath(`${PROJECT}/dist`)) },
  });
  const paths = ["host.cjs", "huge", "out"].map((name) => windowsPath(`${root}/${name}`));
  expect(await windowsNodeOutput(paths)).toMatch(/^\.binaryfile-/);
  await expect.poll(() => fs.readdirSync(`${root}/out`), { timeout: 30_000 }).toEqual([]);
});
