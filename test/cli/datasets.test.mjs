import { expect, test } from "vitest";
import { read } from "../../src/core/library";
import { cli, cliOutput, jsonLines } from "../support/cli.mjs";
import { folderOf } from "../support/datasets.mjs";
import { temporaryFolder } from "../support/files.mjs";

test("--auto ends its one line with flags that give the same rows", async () => {
  const cwd = folderOf("d/{train,test}/{cat,dog}/1.{jpg,txt}", "d/README.md", {
    "d/my ages.csv": "file,age\ntrain/cat/1.jpg,3\n",
  });
  const guessed = await cli(["rows", "d", "--auto"], { cwd });
  const [line, ...others] = guessed.err.trimEnd().split("\n");
  expect(others).toEqual([]);
  const flags = line
    .slice(line.indexOf(" --"))
    .match(/'[^']*'|\S+/g)
    .map((word) => word.replaceAll("'", ""));
  expect(flags).toEqual([
    "--layout",
    "{split}/{label}",
    "--labels",
    `${cwd}/d/my ages.csv`,
    "--sidecar",
    "txt",
    "--leave-out",
    "README.md",
  ]);
  expect(jsonLines(guessed.out)).toHaveLength(4);
  expect(await cliOutput(["rows", "d", ...flags], { cwd })).toBe(guessed.out);
});

test("a relative label file is found from where the command started, and explain names its gaps", async () => {
  const cwd = folderOf("d/{a,b}.jpg", { "l.csv": "id,y\na,1\nz,2\n" });
  const out = await cliOutput(["explain", "d", "--labels", "l.csv"], { cwd });
  expect(out).toMatch(/no-file \(1\).*\n.*l\.csv, line 3: z\n\nno-line \(1\).*\n.*b\.jpg/);
});

test("no row, because the files are elsewhere, fails and leaves the destination alone", async () => {
  const root = folderOf("{cat,dog}/a.jpg");
  const table = `${temporaryFolder()}/t.parquet`;
  await (await read.auto().load(root)).write.save(table);
  for (const command of [
    ["check", root],
    ["export", root, "--to", table, "--mode", "overwrite"],
  ])
    expect(await cli(command)).toMatchObject({
      status: 1,
      err: expect.stringMatching(/no row .* subfolders.* --recursive/),
    });
  expect(await (await read.format("parquet").load(table)).count()).toBe(2);

  const beside = await read.option("pathGlobFilter", "*.png").load(folderOf("k=1/a.jpg", "b.png"));
  await expect(beside.check()).rejects.toThrow(/outside the partition folders/);
  const unmatched = await read.option("pathGlobFilter", "*.png").load(root);
  expect([await unmatched.check(), await (await read.load(temporaryFolder())).check()]).toEqual([
    [],
    [],
  ]);
});

test.each([
  [["d/**/*.jpg"], /\*\* matches one folder level/],
  [["p/*"], /no column k \(set basePath=.*\/p\)/],
  [["p/k=1", "p/k=2"], /no column k/],
  [["d", "--glob", "é*"], /decomposed accents/],
])("count %j has a note", async (args, note) => {
  const cwd = folderOf("d/e\u0301.jpg", "d/cat/a.jpg", "p/k={1,2}/a.jpg");
  expect((await cli(["count", ...args], { cwd })).err).toMatch(note);
});

test.each([
  [["--extension", "jpg, .PNG"], 2],
  [["--search", "été"], 1],
  [["--search", "사진.*"], 1],
  [["--where", "label=café"], 2],
  [["--where", "label!=café"], 1],
  [["--where", 'label in ["café"]'], 2],
])("count %j gives %i, however accents are stored", async (args, count) => {
  const root = folderOf(
    ...["label=café/{été.jpg,사진.png}", "label=x/a.gif"].map((name) => name.normalize("NFD")),
  );
  expect(await cliOutput(["count", root, ...args])).toBe(`${count}\n`);
});
