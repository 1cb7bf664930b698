import fs from "node:fs";
import { test } from "vitest";
import { read } from "../../../src/core/library";
import { cli } from "../../support/cli.mjs";
import { filesIn, layOut, temporaryFolder, text } from "../../support/files.mjs";
import { cliOn } from "../../support/oddDisk.mjs";

/** A table that holds `a`, unless the mode wants none, and the command that writes `b` to it. */
async function setUp({ format = "parquet", name = "t", mode }) {
  const parent = temporaryFolder();
  const path = `${parent}/${name}`;
  if (mode !== "error") await (await read.load(layOut(["a"]))).write.format(format).save(path);
  return {
    args: ["export", layOut(["b"]), "--to", path, "--as", format, "--mode", mode],
    async contents() {
      const rows = await (await read.format(format).load(path)).collect();
      return rows.map(({ content }) => text(content)).sort();
    },
    leftovers: () =>
      fs.readdirSync(parent, { recursive: true }).filter((file) => file.includes(".binaryfile-")),
  };
}

const SCENARIOS = [
  { mode: "error", code: "EPERM", rows: ["b"] },
  { mode: "overwrite", code: "EBUSY", rows: ["b"] },
  { mode: "append", code: "EACCES", rows: ["a", "b"] },
  { mode: "append", name: "t.parquet", code: "EPERM", rows: ["a", "b"] },
  { mode: "append", format: "delta", code: "EBUSY", rows: ["a", "b"] },
].map((scenario) => ({ format: "parquet", name: "t", ...scenario }));

test.concurrent.for(SCENARIOS)(
  "$mode to $format $name waits out a brief $code",
  async ({ code, rows, ...scenario }, { expect }) => {
    const { args, contents, leftovers } = await setUp(scenario);
    const lock = { call: "renameSync linkSync rmSync", code, times: 3 };
    expect(await cliOn({ lock }, args)).toMatchObject({ status: 0 });
    expect(await contents()).toEqual(rows);
    expect(leftovers()).toEqual([]);
  },
);

test.concurrent.for(SCENARIOS)(
  "$mode to $format $name only warns of what it cannot clear",
  async ({ code, rows, ...scenario }, { expect }) => {
    const { args, contents, leftovers } = await setUp(scenario);
    const lock = { call: "rmSync", path: "binaryfile-\\w+-\\d+-", code };
    const { status, err } = await cliOn({ lock }, args);
    expect(err).toMatch(/The export is complete, but its working folder .* could not be removed/);
    expect(status).toBe(0);
    expect(await contents()).toEqual(rows);
    expect(leftovers()).not.toEqual([]);
  },
);

test.concurrent(
  "a leftover is not added twice, stops no export, and goes once free",
  async ({ expect }) => {
    const { args, contents, leftovers } = await setUp({ mode: "append" });
    const lock = { call: "rmSync", path: "binaryfile-\\w+-\\d+-", code: "EBUSY" };
    await cliOn({ lock }, args);
    expect(await cliOn({ lock }, [...args, "--only-new"])).toMatchObject({ status: 0 });
    await cli([...args, "--only-new"]);
    expect(await contents()).toEqual(["a", "b"]);
    expect(leftovers()).toEqual([]);
  },
);

test.concurrent("a lock that stays fails the export by its cause", async ({ expect }) => {
  const { args, contents } = await setUp({ mode: "overwrite" });
  const lock = { call: "renameSync", path: "new$", code: "EBUSY" };
  expect(await cliOn({ lock }, args)).toMatchObject({
    status: 1,
    err: expect.stringContaining("/t: another program is using it."),
  });
  expect(await contents()).toEqual(["a"]);
});

test.concurrent("what Explorer and the Finder leave stops no export", async ({ expect }) => {
  const source = await read.load(layOut(["k=1/a"]));
  const clutter = ["desktop.ini", "k=1/Thumbs.db", "k=1/._part-0.parquet", "._k=1"];
  const path = `${temporaryFolder()}/t`;
  await source.write.partitionBy("k").save(path);
  layOut(clutter, path);
  const append = source.write.mode("append").option("onlyNew", true);
  expect(await append.save(path)).toMatchObject({ alreadyThere: 1 });
  await source.write.mode("overwrite").save(path);
  expect(filesIn(path)).toEqual(["_SUCCESS", expect.stringMatching(/^part-/)]);
  await source.write.format("delta").save(layOut(clutter));
});
