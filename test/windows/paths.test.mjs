import { expect, test } from "vitest";
import { jsonLines } from "../support/cli.mjs";
import {
  windowsCli,
  windowsCliOutput,
  windowsFolder,
  windowsNodeOutput,
  windowsPath,
  windowsRowPath,
} from "../support/windows.mjs";

const NAMES = ["k=1/a b.png", "k=1/é 猫 😀.txt", "k=2/[c]#%20.png"];
const root = `${windowsFolder(NAMES.map((name) => `données/${name}`))}/données`;
const typed = windowsPath(root);
const rowPaths = NAMES.map((name) => windowsRowPath(`${root}/${name}`));

async function pathsOf(args, options) {
  const out = await windowsCliOutput(["rows", ...args, "--select", "path"], options);
  return jsonLines(out)
    .map(({ path }) => path)
    .sort();
}

test("these tests run Windows Node", async () => {
  expect(await windowsNodeOutput(["-p", "process.platform"])).toBe("win32\n");
});

test("a row has Spark's path, its partition and its bytes", async () => {
  const rows = jsonLines(await windowsCliOutput(["rows", typed, "--where", "k = 2"]));
  expect(rows).toEqual([
    {
      path: expect.stringMatching(/^file:\/[A-Z]:\/[^\\]+\/données\/k=2\/\[c\]#%20\.png$/),
      modificationTime: expect.stringMatching(/^2020-01-01T00:00:00/),
      length: 11,
      content: Buffer.from("[c]#%20.png").toString("base64"),
      k: 2,
    },
  ]);
});

test.each([
  ["backslashes", `${typed}\\`],
  ["a file: address", windowsRowPath(root).replace("file:/", "file:///")],
  ["the prefix of a long path", `\\\\?\\${typed}`],
])("a folder can be written with %s", async (_, spelling) => {
  expect(await pathsOf([spelling])).toEqual(rowPaths);
});

test("a relative path starts where the command was run", async () => {
  expect(await pathsOf(["..\\k=2"], { cwd: `${root}/k=1` })).toEqual([rowPaths[2]]);
});

test("a backslash in a glob parts folders", async () => {
  expect(await pathsOf([`${typed}\\k={1,2}\\*.png`])).toEqual([rowPaths[0], rowPaths[2]]);
});

test("a file is found beyond 260 characters", async () => {
  const name = `${`${"d".repeat(60)}/`.repeat(5)}a.txt`;
  const deep = windowsFolder([name]);
  expect(await pathsOf([windowsPath(deep), "--option", "recursiveFileLookup=true"])).toEqual([
    windowsRowPath(`${deep}/${name}`),
  ]);
});

test("a missing folder is named, and ends with 1", async () => {
  expect(await windowsCli(["count", `${typed}\\missing`])).toEqual({
    status: 1,
    out: "",
    err: expect.stringContaining("données/missing"),
  });
});
