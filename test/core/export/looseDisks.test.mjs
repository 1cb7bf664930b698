// Linux tells every name apart, so here the command runs on a disk that is made not to.
import fs from "node:fs";
import { describe, test } from "vitest";
import { read } from "../../../src/core/library";
import { cli, jsonLines } from "../../support/cli.mjs";
import { filesIn, layOut, temporaryFolder, text } from "../../support/files.mjs";
import { cliOn } from "../../support/oddDisk.mjs";

const onLinux = describe.runIf(process.platform === "linux");

function looseDisk(files = []) {
  const root = layOut(files);
  const run = (...args) => cliOn({ loose: root }, args);
  const rows = async (...args) => jsonLines((await run("rows", ...args)).out);
  return { root, run, rows };
}

onLinux("one file has one path", { concurrent: true }, () => {
  const FILES = ["Cafe\u0301/Data/k=1/Pics/A.png", { path: "Link", link: "Cafe\u0301/Data" }];

  test.for([
    ["CAFÉ/data/K=1/pics", "Cafe\u0301/Data"],
    ["café/Data/k=1/Pics/a.PNG", "Cafe\u0301/Data"],
    ["café/DATA/*/PICS/*.png", "Cafe\u0301/Data"],
    ["link/k=1/pics", "Link"],
  ])("for the input %s", async ([typed, start], { expect }) => {
    const { root, rows } = looseDisk(FILES);
    expect(await rows(`${root}/${typed}`, "--select", "path")).toEqual([
      { path: `file:${root}/${start}/k=1/Pics/A.png` },
    ]);
  });

  test("for --folder, basePath and label files", async ({ expect }) => {
    const labels = { path: "Data/k=1/Labels.csv", text: "file,label\na.png,cat\n" };
    const { root, rows } = looseDisk(["Data/k=1/a.png", labels]);
    const found = await rows(
      ...[`${root}/Data/k=1`, "--folder", `${root}/DATA/k=1`, "--select", "k,label"],
      ...["--option", `basePath=${root}/data`, "--labels", `${root}/dATA/k=1/labels.CSV`],
    );
    expect(found).toEqual([{ k: 1, label: "cat" }]);
  });

  test("and a disk that heeds case keeps two", async ({ expect }) => {
    const root = layOut(["data/a", "Data/a"]);
    const frame = await read.load([`${root}/data`, `${root}/Data`]);
    expect((await frame.collect()).map(({ path }) => path)).toEqual([
      `file:${root}/Data/a`,
      `file:${root}/data/a`,
    ]);
    await expect(read.load(`${root}/DATA`)).rejects.toThrow("Path does not exist");
    await (await read.load(`${root}/data`)).write.save(`${root}/t`);
    const append = frame.write.mode("append").option("onlyNew", true);
    expect(await append.save(`${root}/t`)).toMatchObject({ alreadyThere: 1, written: { rows: 1 } });
  });

  test.for([
    ["parquet", []],
    ["delta", []],
    ["parquet", ["--relative-paths"]],
  ])("--only-new knows the other spellings in %s %s", async ([format, flags], { expect }) => {
    const { root, run } = looseDisk(["DATA/SUB/a", "DATA/SUB/B"]);
    const to = ["--recursive", "--to", `${root}/t`, "--as", format, ...flags];
    await cli(["export", `${root}/DATA`, ...to]);
    fs.rmSync(`${root}/DATA`, { recursive: true });
    layOut(["Data/Sub/a", "Data/Sub/b", "Data/Sub/c", "Data/Other/a"], root);
    const { out, err } = await run("export", `${root}/data`, ...to, "--mode=append", "--only-new");
    expect(out + err).toMatch(/Wrote 2 rows .* 2 were already there/);
  });

  test.for(["DATA/OUT", "link"])("an append to %s takes in no part", async (to, { expect }) => {
    const { root, run } = looseDisk(["Data/a", { path: "link", link: "Data/out" }]);
    await (await read.load(`${root}/Data`)).write.save(`${root}/Data/out`);
    expect(
      await run("export", `${root}/Data`, "--recursive", "--to", `${root}/${to}`, "--mode=append"),
    ).toMatchObject({ status: 1, err: expect.stringContaining("which this export reads") });
  });
});

onLinux("partitions", { concurrent: true }, () => {
  /** Each file holds its label. */
  const labelled = (labels) =>
    layOut(labels.map((label) => ({ path: `label=${label}/a`, text: label })));
  const exporting = (labels, path, ...flags) => [
    ...["export", labelled(labels), "--to", path, "--partition-by", "label", ...flags],
  ];

  async function expectOwnLabels(expect, path, format, count) {
    const rows = await (await read.format(format).load(path)).collect();
    expect(rows).toHaveLength(count);
    expect(rows.map(({ label }) => label)).toEqual(rows.map(({ content }) => text(content)));
  }

  test.for(["parquet", "delta"])("stay apart in %s, and on append", async (format, { expect }) => {
    const { root, run } = looseDisk();
    const path = `${root}/t`;
    await run(...exporting(["Cat", "cat", "Dog", "Inc", "Inc.", "a<b"], path, "--as", format));
    await run(...exporting(["CAT", "cat", "dog", "Inc."], path, "--as", format, "--mode=append"));
    await expectOwnLabels(expect, path, format, 10);
    const folders = fs.readdirSync(path).flatMap((name) => /^label=(.*)/.exec(name)?.[1] ?? []);
    expect(folders.sort().join(" ")).toBe("%63at %64og C%41%54 Cat Dog Inc Inc%2E a%3Cb");
  });

  test.for([
    ["Кот", "кот", "letter case"],
    ["e\u0301", "é", "the form of an accent"],
  ])("%s and %s are refused in Parquet, and kept in Delta", async ([a, b, how], { expect }) => {
    const { root, run } = looseDisk();
    await run(...exporting([a], `${root}/p`));
    const before = filesIn(root);
    expect(await run(...exporting([b], `${root}/p`, "--mode=append"))).toMatchObject({
      status: 1,
      err: expect.stringContaining(
        `${a} and label=${b} for one folder, as they differ only in ${how}`,
      ),
    });
    expect(filesIn(root)).toEqual(before);
    await run(...exporting([a, b], `${root}/d`, "--as", "delta"));
    await expectOwnLabels(expect, `${root}/d`, "delta", 2);
  });

  test("keep Spark's names on a disk that tells them apart", async ({ expect }) => {
    const path = `${temporaryFolder()}/t`;
    const labels = ["Cat", "Inc.", "a<b", "cat", "Кот", "кот"];
    await (await read.load(labelled(labels))).write.partitionBy("label").save(path);
    expect(fs.readdirSync(path).sort()).toEqual(["_SUCCESS", ...labels.map((l) => `label=${l}`)]);
  });

  test("two splits never share a shard", async ({ expect }) => {
    const { root, run } = looseDisk();
    const source = layOut(["split=straße/a.png", "split=strasse/b.png"]);
    expect(await run("export", source, "--to", `${root}/t`, "--as", "huggingface")).toMatchObject({
      status: 1,
      err: expect.stringMatching(/takes strasse-.* and straße-.* for one file/),
    });
  });

  test("a name that the disk refuses is called that", async ({ expect }) => {
    const { root, run } = looseDisk(["in/a"]);
    const { err } = await run("export", `${root}/in`, "--to", `${root}/a|b/t`);
    expect(err).toContain("a|b/t: the disk does not allow that name.");
  });
});

onLinux("a disk without file IDs", { concurrent: true }, () => {
  test.for(["0", "-1", "4294967295", "18446744073709551615"])(
    "%s makes no loop of a folder, and hides none",
    async (fileId, { expect }) => {
      const root = layOut(["in/a", "in/sub/b", { path: "in/sub/back", link: ".." }]);
      await (await read.load(`${root}/in/a`)).write.save(`${root}/t`);
      const args = ["export", `${root}/in`, "--recursive", "--to", `${root}/t`, "--mode=overwrite"];
      const { out, err } = await cliOn({ fileId }, args);
      expect(out + err).toContain("Wrote 2 rows");
    },
  );
});
