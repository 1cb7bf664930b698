import { execFileSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { withOptions } from "../../../src/core/base/query";
import { groupSkipped } from "../../../src/core/scan/skipped";
import { loadQuery } from "../../../src/core/sources/load";
import { INLINE_ENTRIES } from "../../../src/core/storage/local/lister";
import { cliWithoutPrivileges, jsonLines } from "../../support/cli.mjs";
import { below, filesIn, layOut, rowPath, temporaryFolder } from "../../support/files.mjs";
import { layouts } from "../../support/layouts.mjs";
import { need } from "../../support/system.mjs";

const reasonsIn = (root, df) =>
  Object.fromEntries(df.explain().map(({ path, reason }) => [below(root, path), reason]));

test("every file is a row or has exactly one reason", async () => {
  await fc.assert(
    fc.asyncProperty(layouts, async ({ files, options }) => {
      const root = `${layOut(files)}/r`;
      const df = await read
        .options(options)
        .load(root)
        .catch((error) => {
          fc.pre(
            !error.errorClass?.startsWith("CONFLICTING") &&
              error.errorClass !== "COLUMN_ALREADY_EXISTS",
          );
          throw error;
        });
      const accounted = [...(await df.select("path").collect()), ...df.explain()].map(({ path }) =>
        below(root, path),
      );
      // A hidden folder stands for all that it holds.
      const all = filesIn(root);
      expect(
        accounted
          .flatMap((name) => all.filter((file) => file === name || file.startsWith(`${name}/`)))
          .sort(),
      ).toEqual(all);
    }),
    { numRuns: 300 },
  );
});

test.each([
  ["hidden", ["a.jpg", "_DSC1.JPG"], {}],
  ["hidden", ["a.jpg", ".b.jpg"], {}],
  ["subfolder", ["a.jpg", "cat/b.jpg"], {}],
  ["outside-partitions", ["k=1/a.jpg", "b.jpg"], {}],
  ["filter", ["a.jpg", "b.JPG"], { PATHGLOBFILTER: "*.jpg" }],
  [
    "time",
    ["a.jpg", { path: "b.jpg", time: "2000-01-01T00:00:00Z" }],
    { modifiedAfter: "2010-01-01T00:00:00" },
  ],
])("the fix for %s brings the file back", async (reason, files, options) => {
  const query = { paths: [layOut(files)], format: "binaryFile", options };
  const groups = groupSkipped((await loadQuery(query)).scan, 5);
  expect(groups).toMatchObject([{ reason, count: 1 }]);
  expect(
    (await loadQuery({ ...query, options: withOptions(options, groups[0].fix.options) })).table
      .rowCount,
  ).toBe(2);
});

test("links that lead nowhere or in circles are named and never opened", async (context) => {
  need(context, "links");
  const root = layOut([
    "a",
    { path: "broken", link: "nowhere" },
    { path: "sub/up", link: ".." },
    { path: "self", link: "self" },
  ]);
  const df = await read.option("recursiveFileLookup", true).load(root);
  expect((await df.collect()).map(({ path }) => below(root, path))).toEqual(["a"]);
  expect(reasonsIn(root, df)).toEqual({
    broken: "broken-link",
    "sub/up": "link-loop",
    self: "link-loop",
  });
});

test("pipes and devices are named and never opened", async (context) => {
  need(context, "specialFiles");
  const root = layOut(["a", { path: "device", link: "/dev/zero" }]);
  execFileSync("mkfifo", [`${root}/pipe`]);
  const df = await read.load(root);
  expect((await df.collect()).map(({ path }) => below(root, path))).toEqual(["a"]);
  expect(reasonsIn(root, df)).toEqual({ pipe: "not-a-file", device: "not-a-file" });
});

test.runIf(process.platform === "linux")("a name that is not UTF-8 is named", async () => {
  const root = layOut(["a"]);
  fs.writeFileSync(Buffer.concat([Buffer.from(`${root}/caf`), Buffer.from([0xe9])]), "x");
  expect((await read.load(root)).explain()).toEqual([
    {
      path: `${rowPath(root)}/caf\\xE9`,
      reason: "unreadable",
      cause: "its name is not valid UTF-8",
    },
  ]);
});

test("a folder or a file without permission is named", async (context) => {
  need(context, "permissions");
  const root = layOut(["a", "locked/b", "secret"]);
  fs.chmodSync(root, 0o755);
  for (const name of ["locked", "secret"]) fs.chmodSync(`${root}/${name}`, 0);
  const [explained, counted, rows] = await Promise.all(
    [["explain", "--json"], ["count"], ["rows"]].map((args) =>
      cliWithoutPrivileges([...args, root, "--recursive"]),
    ),
  );
  fs.chmodSync(`${root}/locked`, 0o755);
  expect(jsonLines(explained.out)).toEqual([
    { path: `${rowPath(root)}/locked`, reason: "unreadable" },
  ]);
  expect(counted).toMatchObject({
    out: "2\n",
    err: expect.stringContaining(`${root}/locked: permission denied`),
  });
  expect(rows).toMatchObject({
    status: 1,
    err: expect.stringContaining(`${root}/secret: permission denied`),
  });
});

test("a file that vanishes fails the read by name, unless ignoreMissingFiles is set", async () => {
  const root = layOut(["a", "b"]);
  const [strict, lenient] = [
    await read.load(root),
    await read.option("ignoreMissingFiles", true).load(root),
  ];
  fs.rmSync(`${root}/b`);
  await expect(strict.collect()).rejects.toThrow(
    `[FAILED_READ_FILE.FILE_NOT_EXIST] Cannot read ${rowPath(root)}/b`,
  );
  expect(await lenient.collect()).toHaveLength(1);
});

test("a tree large enough for threads gives every file once, in order, with its own size and time", async () => {
  const root = temporaryFolder();
  const names = [
    ...Array.from({ length: INLINE_ENTRIES + 1 }, (_, i) => `big/${i}`),
    ...Array.from({ length: 3000 }, (_, i) => `d${i % 300}/${i}`),
    "big.txt",
  ];
  layOut(
    names.map((path, i) => ({ path, time: new Date(1.6e12 + i).toISOString() })),
    root,
  );
  const rows = await (
    await read.option("recursiveFileLookup", true).load(root)
  )
    .select("path", "length", "modificationTime")
    .collect();
  const expected = names
    .map((name, i) => [name, name.split("/").at(-1).length, 1.6e12 + i])
    .sort(([a], [b]) => (a < b ? -1 : 1));
  expect(
    rows.map(({ path, length, modificationTime }) => [
      below(root, path),
      length,
      +modificationTime,
    ]),
  ).toEqual(expected);
});

test.runIf(process.platform === "linux")(
  "a time just short of a millisecond is cut, never rounded up",
  async () => {
    const root = layOut(["a", "b", "c"]);
    execFileSync("touch", ["-d", "2024-01-01T00:00:00.999999999Z", `${root}/b`, `${root}/c`]);
    const rows = await (await read.load(root)).collect();
    expect(rows.slice(1).map((row) => row.modificationTime.toISOString())).toEqual(
      Array(2).fill("2024-01-01T00:00:00.999Z"),
    );
  },
);

test.runIf(process.platform === "linux")("refuses a tree past the depth limit", async () => {
  await expect(read.load(layOut([`${"d/".repeat(520)}a`]))).rejects.toThrow(
    /more than 512 folders deep/,
  );
});
