// What the VSIX holds. The tests of test/e2e install it into a clean profile and use it.
import fs from "node:fs";
import { listFiles, PackageManager } from "@vscode/vsce";
import { expect, test } from "vitest";
import { PROJECT, VSIX } from "../../harness/tools.mjs";

const files = await listFiles({ cwd: PROJECT, packageManager: PackageManager.None });
const contentOf = (file) => fs.readFileSync(`${PROJECT}/${file}`, "latin1");

test("it is under 15 MB, and holds no native binary", () => {
  const magic = ["7f454c46", "4d5a", "cffaedfe", "cafebabe"];
  const isNative = (file) =>
    magic.some((start) =>
      Buffer.from(contentOf(file), "latin1").toString("hex", 0, 4).startsWith(start),
    );
  expect(fs.statSync(VSIX).size).toBeLessThan(15e6);
  expect([files.includes("dist/extension.js"), files.filter(isNative)]).toEqual([true, []]);
});

test("it carries the notices of what it bundles, and every picture that the manifest names", () => {
  expect(files).toEqual(
    expect.arrayContaining([
      "dist/THIRD-PARTY-NOTICES.txt",
      ...contentOf("package.json").match(/media\/\w+\.png/g),
    ]),
  );
  for (const name of [
    "libvips",
    "Lesser General Public License",
    "@aws-sdk/client-s3",
    "preact",
    "@vscode/codicons",
  ])
    expect(contentOf("dist/THIRD-PARTY-NOTICES.txt")).toContain(name);
});
