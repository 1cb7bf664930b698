import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CLI, cli, execute, jsonLines } from "../support/cli.mjs";
import { layOut, rowPath, temporaryFolder } from "../support/files.mjs";
import { need } from "../support/system.mjs";

const root = layOut(["k=1/a.png", "k=2/b.png", "k=2/c.txt"]);

test.concurrent.each([
  [["count"], 2],
  [["frob", root], 2],
  [["show", root, "--rows", "many"], 2],
  [["count", root, "--option", "nothing"], 2],
  [["export", root], 2],
  [["count", `${root}/missing`], 1],
  [["count", root, "--option", "recursiveFileLookup=perhaps"], 1],
  [["export", root, "--to", `${root}/x`, "--as", "binaryFile"], 1],
  [["explain", root, "--remote", "sc://127.0.0.1:1"], 1],
])("%j ends with %i, a message and no stack", async (args, status) => {
  expect(await cli(args)).toEqual({
    status,
    out: "",
    err: expect.stringMatching(/^(?![^]*\n\s+at )\S/),
  });
});

test.concurrent.each(["schema", "show", "rows", "count", "explain", "check", "code", "export"])(
  "%s has help",
  async (command) => {
    expect(await cli([command, "--help"])).toMatchObject({
      status: 0,
      out: expect.stringContaining("--where <condition>"),
    });
  },
);

test.concurrent.each([
  [
    ["cat/a.jpg", "dog/b.jpg"],
    [],
    /2 files in subfolders not read \(set recursiveFileLookup=true\)/,
  ],
  [["a.jpg", "b.JPG"], ["--glob", "*.jpg"], /1 name such as b.JPG missed by letter case/],
  [["a.jpg", "b.png"], ["--glob", "*.{jpg, png}"], /1 name such as b.png missed by a space/],
  [["a.jpg"], ["--glob", "*.jpg,*.png"], /matches no name; write it like/],
  [["a.jpg", "_DSC0001.JPG"], [], /_DSC0001.JPG hidden/],
  [["k=1/a.jpg", "b.jpg"], [], /b.jpg outside the partition folders/],
  [["a.jpg"], ["--option", "pathGlobFiltre=*"], /Did you mean pathGlobFilter\?/],
  [["a.jpg", "_SUCCESS", ".DS_Store"], [], /^$/],
])("%j %j gets its note", async (files, flags, note) => {
  expect(await cli(["count", layOut(files), ...flags])).toMatchObject({
    status: 0,
    err: expect.stringMatching(note),
  });
});

test("explain names the option that brings files back, and what inference changed", async () => {
  const { out } = await cli(["explain", layOut(["id=007/size=3d/a.jpg", "id=007/size=3d/_b.jpg"])]);
  for (const words of [
    "1 file read, 1 skipped",
    "ignoredPathSegmentRegex",
    "007 became 7",
    "3d became 3.0",
  ])
    expect(out).toContain(words);
});

test("explain says that Spark would not read a name with a colon", async (context) => {
  need(context, "anyName");
  expect((await cli(["explain", layOut(["a:b.jpg"])])).out).toContain("Unlike Spark");
});

test("check ends with 3 when it finds a problem", async () => {
  const copies = layOut({ a: "same", b: "same" });
  const { status, out } = await cli(["check", copies, "--json"]);
  expect([status, jsonLines(out)]).toEqual([
    3,
    [
      {
        path: `${rowPath(copies)}/b`,
        problem: "duplicate",
        detail: expect.any(String),
        of: `${rowPath(copies)}/a`,
        across: [],
        leak: false,
        conflict: false,
      },
    ],
  ]);
  expect((await cli(["check", layOut(["a"])])).status).toBe(0);
});

test("every relative path starts where the command was run", async () => {
  const cwd = layOut(["data/k=1/a", "data/k=2/b"]);
  expect(
    await cli(
      [
        "export",
        "data/k=1",
        "--option",
        "basePath=data",
        "--folder",
        "data/k=1",
        "--to",
        "out.parquet",
      ],
      { cwd },
    ),
  ).toMatchObject({ status: 0 });
  expect(
    (await cli(["rows", "out.parquet", "--format", "parquet", "--select", "path,k"], { cwd })).out,
  ).toBe(`{"path":"${rowPath(cwd)}/data/k=1/a","k":1}\n`);
});

test("a name cannot steer the terminal", async (context) => {
  need(context, "anyName");
  const odd = layOut(["\x1B[2Ja", "_\x1B[2Jb"]);
  for (const args of [["show", "--truncate", "0"], ["explain"], ["rows"]])
    expect(JSON.stringify(await cli([...args, odd]))).toMatch(/^(?!.*[^\\]\\u001b).*\[2J/);
});

test("a closed pipe ends it quietly", async () => {
  const big = layOut(
    Object.fromEntries(Array.from({ length: 50 }, (_, i) => [i, Buffer.alloc(200_000)])),
  );
  const child = spawn(process.execPath, [CLI, "rows", big]);
  let err = "";
  child.stderr.on("data", (text) => (err += text));
  child.stdout.once("data", () => child.stdout.destroy());
  expect([await once(child, "close"), err]).toEqual([[0, null], ""]);
});

test("a local folder loads no client and no decoder", async () => {
  const hook = `${temporaryFolder()}/hook.cjs`;
  fs.writeFileSync(
    hook,
    'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")))',
  );
  const { err } = await execute(process.execPath, [
    "--require",
    hook,
    CLI,
    "export",
    root,
    "--to",
    `${temporaryFolder()}/t`,
  ]);
  expect(err.trim().split("\n")).toEqual([path.normalize(hook), CLI]);
});
