// Archives as folders: labels, facts, checks and exports of their members.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { findProgram } from "../../../harness/tools.mjs";
import { read } from "../../../src/core/library";
import { below, layOut, temporaryFolder } from "../../support/files.mjs";
import { quadrants } from "../../support/pictures.mjs";
import { packedTar, packedTarGz } from "../../support/packed.mjs";

const png = await quadrants().png().toBuffer();
const small = await quadrants(8, 6).png().toBuffer();

/** By the system's tar if it has one, in the order given. */
function tarOf(files, ...flags) {
  if (!findProgram("tar")) return flags.includes("-z") ? packedTarGz(files) : packedTar(files);
  const folder = layOut(files);
  return execFileSync("tar", ["-C", folder, ...flags, "-cf", "-", ...Object.keys(files)], {
    maxBuffer: 1 << 30,
  });
}

async function lines(root, df, ...columns) {
  const rows = await df.select("path", ...columns).collect();
  return rows.map(({ path, ...rest }) => [below(root, path), ...Object.values(rest)].join(" "));
}

const CLASSES = {
  "pets/train/dog/b.png": png,
  "pets/README.md": "# Pets",
  "pets/train/cat/a.png": small,
  "pets/val/dog/c.png": png,
  "pets/val/cat/cut.png": png.subarray(0, 99),
  "__MACOSX/pets/._a.png": "fork",
};

describe.each([
  ["x.tar", []],
  ["x.tgz", ["-z"]],
])("%s", (name, flags) => {
  const root = layOut({ [name]: tarOf(CLASSES, ...flags) });
  const open = () => read.auto().load(`${root}/${name}`);

  test("is guessed as a folder is, and keeps its own order", async () => {
    const df = await open();
    expect(await lines(root, df, "split", "label", "_media.width")).toEqual([
      `${name}!/pets/train/dog/b.png train dog 96`,
      `${name}!/pets/train/cat/a.png train cat 8`,
      `${name}!/pets/val/dog/c.png val dog 96`,
      `${name}!/pets/val/cat/cut.png val cat 96`,
    ]);
    expect(df.explain().map(({ path, reason }) => `${below(root, path)} ${reason}`)).toEqual([
      `${name}!/pets/README.md not-data`,
      `${name}!/__MACOSX/pets/._a.png hidden`,
    ]);
  });

  test("is checked, and exported without its problems", async () => {
    const df = await open();
    expect(await df.check()).toMatchObject([
      { problem: "duplicate", leak: true },
      { problem: "corrupt" },
    ]);
    const out = `${temporaryFolder()}/out.parquet`;
    await df.write.option("withoutProblems", true).option("relativePaths", true).save(out);
    const rows = await (await read.format("parquet").load(out)).collect();
    expect(rows.map(({ path, content }) => [path, Buffer.from(content)])).toEqual([
      ["pets/train/cat/a.png", small],
      ["pets/val/dog/c.png", png],
    ]);
  });
});

test("a WebDataset's members become one row, and archives count as folders", async () => {
  const shard = (label) =>
    tarOf({
      "1.png": png,
      "1.cls": label,
      "1.json": "{}",
      "2.png": png,
      "2.cls": "",
      "2.json": "[]",
    });
  const root = layOut({ "train.tar": shard("3"), "test.tar": shard("4") });
  expect(await lines(root, await read.auto().load(root), "split", "cls", "json")).toEqual([
    "test.tar!/1.png test 4 {}",
    "test.tar!/2.png test  []",
    "train.tar!/1.png train 3 {}",
    "train.tar!/2.png train  []",
  ]);
});

test.each(["inside", "beside"])("a label file may lie %s the archive", async (where) => {
  const labels = { "labels.csv": "id,breed\na,pug\nb,collie\n" };
  const pictures = { "images/a.png": png, "images/b.png": png };
  const files =
    where === "inside"
      ? { "x.tar": tarOf({ ...pictures, ...labels }) }
      : { "x.tar": tarOf(pictures), ...labels };
  const root = layOut(files);
  expect(await lines(root, await read.auto().load(root), "breed")).toEqual([
    "x.tar!/images/a.png pug",
    "x.tar!/images/b.png collie",
  ]);
});

test("an archive among pictures stays one row, unless asked", async () => {
  const root = layOut({ "a.png": png, "x.tar": tarOf({ "b.png": png }) });
  expect(await lines(root, await read.auto().load(root))).toEqual(["a.png", "x.tar"]);
  expect(await lines(root, await read.archives().load(root))).toEqual(["a.png", "x.tar!/b.png"]);
});

test("a .7z is refused by name", async () => {
  await expect(read.archives().load(layOut({ "x.7z": "7z" }))).rejects.toThrow(
    /x\.7z: 7z archives cannot be read/,
  );
});

test("an archive that has changed gives no bytes from the old places", async () => {
  const root = layOut({ "x.tar": tarOf({ a: "first", b: "other" }) });
  const df = await read.archives().load(root);
  fs.writeFileSync(`${root}/x.tar`, tarOf({ b: "other", a: "first" }));
  await expect(df.collect()).rejects.toThrow(/x\.tar!\/a: its archive has changed/);
});

test("nothing is written into an archive, or over one", async () => {
  const root = layOut({ "x.tar": tarOf({ a: "first" }) });
  const df = await read.archives().load(`${root}/x.tar`);
  await expect(df.write.save(`${root}/x.tar!/out.parquet`)).rejects.toThrow(/inside an archive/);
  await expect(df.write.mode("overwrite").save(`${root}/x.tar`)).rejects.toThrow(/x\.tar/);
  expect(fs.readdirSync(root)).toEqual(["x.tar"]);
});

test("threads export each member's own bytes", async () => {
  const files = Object.fromEntries(
    Array.from({ length: 600 }, (_, i) => [`${i % 7}/${i}`, `${i} `.repeat(40_000)]),
  );
  const root = layOut({ "x.tar": tarOf(files) });
  const out = `${temporaryFolder()}/out`;
  const { written } = await (await read.archives().load(root)).write.save(out);
  expect(written.rows).toBe(600);
  for await (const { path, content } of await read.format("parquet").load(out))
    expect(Buffer.from(files[path.split("!/")[1]]).equals(content), path).toBe(true);
});

test("members may be named as inputs, and a folder among them gets advice", async () => {
  const root = layOut({
    "x.tar": tarOf({ "d/a": "first" }),
    "y.tar": tarOf({ b: "other" }),
    z: "plain",
  });
  const df = await read.archives().load(`${root}/x.tar!/d/a`, `${root}/y.tar!/b`, `${root}/z`);
  const rows = await df.select("content", "_media.type").collect();
  expect(rows.map(({ content, type }) => `${Buffer.from(content)} ${type}`)).toEqual([
    "first text/plain",
    "other text/plain",
    "plain text/plain",
  ]);
  await expect(read.archives().load(`${root}/x.tar!/d`)).rejects.toThrow(/archivePathFilter/);
});
