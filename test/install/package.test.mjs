// The npm package, installed outside the checkout as a user would.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { npm, PROJECT } from "../../harness/tools.mjs";
import { execute, jsonLines, outputOf } from "../support/cli.mjs";
import { layOut, temporaryFolder } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";

const png = await quadrants().png().toBuffer();
const pdf = fs.readFileSync(`${PROJECT}/test/fixtures/media/two-pages.pdf`);

function tarball() {
  const folder = temporaryFolder();
  npm(["pack", "--loglevel=error", "--pack-destination", folder], { cwd: PROJECT });
  return path.join(folder, fs.readdirSync(folder)[0]);
}

/** A repository of the files as they are now, committed or not. */
async function repository() {
  const cwd = temporaryFolder();
  const names = await outputOf(
    "git",
    ["ls-files", "-z", "--cached", "--others", "--exclude-standard"],
    { cwd: PROJECT },
  );
  for (const name of names
    .split("\0")
    .filter((name) => name && fs.existsSync(path.join(PROJECT, name))))
    fs.cpSync(path.join(PROJECT, name), path.join(cwd, name));
  const identity = [
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.invalid",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Test"]])
    await outputOf("git", args, { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

const PROGRAM = `
  read.format("image").load("data").then(async (df) => {
    const [{ image, label }] = await df.collect();
    const { written } = await (await read.binary("data")).write.format("delta").mode("overwrite").save("table");
    const failure = await read.binary("nowhere").catch((error) => error instanceof BinaryFileError);
    console.log(JSON.stringify([image.width, [...image.data.subarray(0, 3)], label, written?.rows, failure]));
  });`;
const IMPORT = 'import { read, BinaryFileError } from "binary-file-explorer";';

describe.each([
  ["the tarball", tarball, []],
  ["the tarball, without native sharp", tarball, ["--omit=optional"]],
  ["a git repository", repository, []],
])("from %s", (_, source, flags) => {
  const cwd = layOut({
    "package.json": "{}",
    "data/label=cat/a.png": png,
    "pets/README.md": "# Pets\n",
    "pets/ages.csv": "file,age\na.png,3\nb.png,12\nc.png,7\nd.png,1\n",
    "pets/test/cat/a.png": png,
    "pets/test/dog/b.png": png,
    "pets/train/cat/c.png": png,
    "pets/train/dog/d.png": png,
    "papers/whole.pdf": pdf,
    "papers/cut.pdf": pdf.subarray(0, pdf.length / 2),
    "use.mjs": IMPORT + PROGRAM,
    "use.cjs": `const { read, BinaryFileError } = require("binary-file-explorer");${PROGRAM}`,
    "typed.mts": IMPORT + PROGRAM,
    "typed.cts": IMPORT + PROGRAM,
    "wrong.mts": `${IMPORT} const count: string = await (await read.binary("data")).count();`,
  });
  beforeAll(async () =>
    npm(["install", "--loglevel=error", "--no-audit", "--no-fund", ...flags, await source()], {
      cwd,
    }),
  );

  const command = path.join(cwd, "node_modules/.bin/binaryfile");
  const inProject = { cwd, shell: process.platform === "win32" };
  const binaryfile = (...args) => outputOf(command, args, inProject);

  test("the command exports, reads back and decodes", async () => {
    await binaryfile("export", "data", "--to", "data.parquet");
    expect(
      JSON.parse(await binaryfile("rows", "data.parquet", "--format", "parquet")),
    ).toMatchObject({ content: png.toString("base64"), label: "cat" });
    expect(
      JSON.parse(await binaryfile("rows", "data", "--format", "image", "--select", "image.data"))
        .data,
    ).toHaveLength(96 * 64 * 4);
    expect(fs.existsSync(`${cwd}/node_modules/sharp`)).toBe(!flags.length);
  });

  test("--auto exports an ordinary folder with its labels", async () => {
    await binaryfile("export", "pets", "--auto", "--to", "pets.parquet");
    const rows = jsonLines(await binaryfile("rows", "pets.parquet", "--auto"));
    expect(rows.map((row) => [path.basename(row.path), row.split, row.label, row.age])).toEqual([
      ["a.png", "test", "cat", 3],
      ["b.png", "test", "dog", 12],
      ["c.png", "train", "cat", 7],
      ["d.png", "train", "dog", 1],
    ]);
  });

  test("check passes a whole PDF and finds a cut one", async () => {
    const { status, out, err } = await execute(command, ["check", "papers", "--json"], inProject);
    expect(jsonLines(out)).toMatchObject([
      { path: expect.stringMatching(/cut\.pdf$/), problem: "corrupt" },
    ]);
    // A PDF that could not be examined would be counted here.
    expect([status, err.trim()]).toEqual([
      3,
      "Checked 2 files: 1 problem. In all: 1 corrupt file.",
    ]);
  });

  test.each(["use.mjs", "use.cjs"])("the library works in %s", async (file) => {
    expect(JSON.parse(await outputOf(process.execPath, [file], { cwd }))).toEqual([
      96,
      [0, 0, 255],
      "cat",
      1,
      true,
    ]);
  });

  test("its types accept the right use and refuse a wrong one", async () => {
    const tsc = [
      path.join(PROJECT, "node_modules/typescript/bin/tsc"),
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
    ];
    const { out } = await execute(
      process.execPath,
      [...tsc, "typed.mts", "typed.cts", "wrong.mts"],
      { cwd },
    );
    expect(out.trim()).toMatch(/^wrong.mts.*'number' is not assignable to type 'string'.$/);
  });
});
