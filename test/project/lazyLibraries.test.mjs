import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { PROJECT } from "../../harness/tools.mjs";
import { CLI, execute, outputOf } from "../support/cli.mjs";
import { layOut, temporaryFolder } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";
import { fixture } from "../support/scans.mjs";

test("a folder of plain JPEGs needs no decoder but our own", async () => {
  const copy = temporaryFolder();
  const isNeeded = (file) =>
    !/vendor.(?!jpeg\.wasm|file-type|fast-glob)/.test(path.relative(PROJECT, file));
  fs.cpSync(path.dirname(CLI), copy, { recursive: true, filter: isNeeded });
  const check = (files) =>
    execute(process.execPath, [
      `${copy}/cli.js`,
      "check",
      layOut(files),
      "--where",
      "_media.type!=x",
    ]);
  expect(await check({ "a.jpg": await quadrants().jpeg().toBuffer() })).toMatchObject({
    status: 0,
    err: "Checked 1 file: no problems.\n",
  });
  expect((await check({ "a.pdf": fixture("two-pages.pdf") })).status).not.toBe(0);
});

test("the extension's bundle loads no library with it", async () => {
  const script = `
    const Module = require("node:module");
    const load = Module._load;
    Module._load = (name, ...rest) => (name === "vscode" ? {} : load(name, ...rest));
    require(process.argv[1]);
    console.log(Object.keys(require.cache).length);`;
  const bundle = path.join(PROJECT, "dist/extension.js");
  expect(await outputOf(process.execPath, ["-e", script, bundle])).toBe("1\n");
});
