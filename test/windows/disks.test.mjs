import fs from "node:fs";
import { test } from "vitest";
import { read } from "../../src/core/library";
import { jsonLines } from "../support/cli.mjs";
import { layOut, text } from "../support/files.mjs";
import {
  windowsBundle,
  windowsCli,
  windowsCliOutput,
  windowsFolder,
  windowsNodeOutput,
  windowsPath,
  windowsRowPath,
} from "../support/windows.mjs";

const small = (file) => windowsPath(file).toLowerCase();
const capital = (file) => windowsPath(file).toUpperCase();

test("inputs, globs, --folder, basePath and labels take the disk's spelling", async ({
  expect,
}) => {
  const labels = { path: "Data/k=1/Pics/Labels.csv", text: "file,label\nA.png,cat\n" };
  const root = windowsFolder(["Data/k=1/Pics/A.png", labels]);
  const out = await windowsCliOutput([
    ...["rows", small(`${root}/Data/*/Pics`), "--select", "path,k,label"],
    ...["--folder", capital(`${root}/Data/k=1/Pics`), "--labels", small(`${root}/${labels.path}`)],
    ...["--option", `basePath=${capital(`${root}/Data`)}`],
  ]);
  const path = windowsRowPath(`${root}/Data/k=1/Pics/A.png`);
  expect(jsonLines(out)).toEqual([{ path, k: 1, label: "cat" }]);
});

test("--only-new knows a row that was written in another spelling", async ({ expect }) => {
  const root = windowsFolder(["DATA/A"]);
  const to = ["--to", windowsPath(`${root}/t`), "--mode", "append", "--only-new"];
  await windowsCliOutput(["export", windowsPath(`${root}/DATA`), ...to]);
  fs.rmSync(`${root}/DATA`, { recursive: true });
  layOut([{ path: "Data/a", text: "A" }, "Data/b"], root);
  const { out, err } = await windowsCli(["export", small(`${root}/Data`), ...to]);
  expect(out + err).toMatch(/Wrote 1 row .* 1 was already there/);
});

test("an append in another spelling does not take in its own parts", async ({ expect }) => {
  const root = windowsFolder(["Data/a"]);
  await (await read.load(`${root}/Data`)).write.save(`${root}/Data/Out`);
  const to = ["--to", capital(`${root}/Data/Out`), "--mode", "append"];
  expect(await windowsCli(["export", small(`${root}/Data`), "--recursive", ...to])).toMatchObject({
    status: 1,
    err: expect.stringContaining("which this export reads"),
  });
});

test("partitions stay apart, and Explorer's files stop no overwrite", async ({ expect }) => {
  const root = windowsFolder(["t/desktop.ini", "t/Thumbs.db"]);
  async function write(mode, labels) {
    const source = windowsFolder({
      ...Object.fromEntries(labels.map((label, i) => [`${i}.bin`, label])),
      "labels.csv": ["file,label", ...labels.map((label, i) => `${i}.bin,${label}`)].join("\n"),
    });
    return windowsCli([
      ...["export", windowsPath(source), "--labels", windowsPath(`${source}/labels.csv`)],
      ...["--to", windowsPath(`${root}/t`), "--partition-by", "label", "--mode", mode],
    ]);
  }
  expect(await write("overwrite", ["Cat", "cat", "Inc.", "Кот"])).toMatchObject({ status: 0 });
  expect(await write("append", ["CAT", "cat"])).toMatchObject({ status: 0 });
  expect((await write("append", ["кот"])).err).toContain("label=Кот and label=кот for one folder");
  const rows = await (await read.format("parquet").load(`${root}/t`)).collect();
  expect(rows).toHaveLength(6);
  expect(rows.map(({ label }) => label)).toEqual(rows.map(({ content }) => text(content)));
  expect(fs.readdirSync(`${root}/t`)).toContain("label=Inc%2E");
});

test("a file that another program holds is replaced once it is free", async ({ expect }) => {
  const root = windowsFolder(["old/a", "new/b"]);
  await (await read.load(`${root}/old`)).write.save(`${root}/t.parquet`);
  // Lets go once the export has met the lock. The flag is libuv's for sharing a file with nobody.
  const holder = `
    const fs = require("fs");
    const { renameSync } = fs;
    fs.renameSync = (from, to) => {
      if (!to.endsWith("t.parquet")) return renameSync(from, to);
      fs.renameSync = renameSync;
      const held = fs.openSync(to, 0x10000000);
      try { renameSync(from, to); } catch (error) { console.log("met", error.code); throw error; }
      finally { fs.closeSync(held); }
    };`;
  layOut({ "holder.cjs": holder }, root);
  const out = await windowsNodeOutput([
    ...["--require", windowsPath(`${root}/holder.cjs`), windowsBundle("cli.js"), "export"],
    ...[windowsPath(`${root}/new`), "--to", windowsPath(`${root}/t.parquet`), "--mode=overwrite"],
  ]);
  expect(out).toMatch(/met E(PERM|BUSY)/);
  const rows = await (await read.format("parquet").load(`${root}/t.parquet`)).collect();
  expect(rows.map(({ content }) => text(content))).toEqual(["b"]);
});

test("a missing drive and an illegal name are called that", async ({ expect }) => {
  const root = windowsPath(windowsFolder(["in/a"]));
  const failure = async (to) => (await windowsCli(["export", `${root}\\in`, "--to", to])).err;
  const noDrive = "the drive B: does not exist or is not connected";
  expect((await windowsCli(["count", "b:\\data"])).err).toContain(`file:/B:/data (${noDrive}).`);
  expect(await failure("b:\\out")).toContain(`Cannot write B:/out: ${noDrive}.`);
  expect(await failure(`${root}\\12:30\\t`)).toContain('Windows does not allow ":" in a name.');
});
