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

test("sharp is loaded again if it traps as it starts", async () => {
  const copy = temporaryFolder();
  fs.cpSync(path.dirname(CLI), copy, { recursive: true });
  const trapOnce = `
    if (!globalThis.trapped) {
      globalThis.trapped = true;
      require("node:fs").writeFileSync(__dirname + "/trapped", "");
      throw new WebAssembly.RuntimeError("memory access out of bounds");
    }`;
  fs.appendFileSync(`${copy}/vendor/sharp-wasm.js`, trapOnce);
  const folder = layOut({ "a.png": await quadrants().png().toBuffer() });
  const env = { ...process.env, BINARYFILE_WASM: "1" };
  const { err } = await execute(process.execPath, [`${copy}/cli.js`, "check", folder], { env });
  expect(err).toBe("Checked 1 file: no problems.\n");
  expect(fs.existsSync(`${copy}/vendor/trapped`)).toBe(true);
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
