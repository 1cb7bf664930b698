import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { read } from "../../../src/core/library";
import { below, layOut } from "../../support/files.mjs";
import { quadrants } from "../../support/pictures.mjs";
import { need } from "../../support/system.mjs";

const png = await quadrants().png().toBuffer();
const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 12345\n`;
const deep = () => read.option("recursiveFileLookup", true);

async function checked(files, reader = deep) {
  const root = layOut(files);
  const findings = await (await reader(root).load(root)).check();
  return findings.map(({ path, problem, leak, conflict }) =>
    [below(root, path), problem, leak && "leak", conflict && "conflict"].filter(Boolean).join(" "),
  );
}

describe("leaks and conflicts", () => {
  test.each([
    ["test/cat/a", "train/cat/b", "leak"],
    ["test/cat/a", "train/dog/b", "leak conflict"],
    ["train/cat/a", "train/dog/b", "conflict"],
    ["train/cat/a", "train/cat/b", ""],
    ["cat/a", "dog/b", "conflict"],
    ["cat/train/a", "cat/val/b", "leak"],
    ["v2/data/images/train2017/a", "v2/data/images/val2017/b", "leak"],
    ["test/a", "train/dog/b", "leak"],
    ["2023/a", "2024/b", ""],
    ["train/part_1/a", "train/part_2/b", ""],
    ["backup/a", "photos/b", ""],
  ])("in plain folders: %s and %s", async (first, second, words) => {
    expect(await checked({ [first]: png, [second]: png })).toEqual([
      `${second} duplicate ${words}`.trim(),
    ]);
  });

  test.each([
    ["split=test/label=cat/a", "split=train/label=dog/b", "leak conflict"],
    ["set=test/day=1/a", "set=train/day=2/b", "leak"],
    ["animal=cat/a", "animal=dog/b", "conflict"],
    ["label=cat/batch=1/a", "label=cat/batch=2/b", ""],
  ])("in partitions: %s and %s", async (first, second, words) => {
    const findings = await checked({ [first]: png, [second]: png }, () => read);
    expect(findings).toEqual([`${second} duplicate ${words}`.trim()]);
  });

  test("in a label file, whose other columns are no labels", async () => {
    const lines = ["file,breed,url,split", "a,pug,u1,train", "b,pug,u2,test", "c,collie,u3,train"];
    const files = { a: png, b: png, c: png, "labels.csv": lines.join("\n") };
    expect(await checked(files, (root) => read.labels(`${root}/labels.csv`))).toEqual([
      "b duplicate leak",
      "c duplicate conflict",
    ]);
  });
});

test("sidecars are not copies of each other, and may be empty", async () => {
  const other = await quadrants(8, 8).png().toBuffer();
  const third = await quadrants(16, 8).png().toBuffer();
  const images = { "images/a.png": png, "images/b.png": other, "images/c.png": third };
  const labels = { "labels/a.txt": "0", "labels/b.txt": "0", "labels/c.txt": "" };
  expect(await checked({ ...images, ...labels, "x.txt": "same", "y.txt": "same" })).toEqual([
    "y.txt duplicate",
  ]);
});

describe("files without content", () => {
  function layOutAbsent() {
    const root = layOut({
      "a.png": png,
      "empty.png": "",
      "empty.log": "",
      "lfs.png": POINTER,
      _SUCCESS: "",
    });
    fs.symlinkSync("../.git/annex/objects/1", `${root}/link.png`);
    return root;
  }

  test("are findings, if they would have been rows", async (context) => {
    need(context, "links");
    const root = layOutAbsent();
    const findings = await (await read.option("pathGlobFilter", "*.png").load(root)).check();
    expect(findings.map(({ path, problem }) => `${below(root, path)} ${problem}`)).toEqual([
      "lfs.png not-downloaded",
      "empty.png empty",
      "link.png broken-link",
    ]);
    expect(findings[0].detail).toContain("git lfs pull");
  });

  test("are named by an export", async (context) => {
    need(context, "links");
    const notes = [];
    const warn = vi.spyOn(process, "emitWarning").mockImplementation((note) => notes.push(note));
    onTestFinished(() => warn.mockRestore());
    const df = await read.load(layOutAbsent());
    await df.write.save(`${layOut({})}/out.parquet`);
    expect(notes).toEqual([
      "The export leaves out 2 empty files, such as empty.log.",
      "The export leaves out 1 broken link, such as link.png.",
      expect.stringMatching(/^The export holds 1 pointer .* lfs.png is a Git LFS pointer/),
    ]);
  });
});

describe("an export without problems", () => {
  const files = {
    "a_train/cat/1.png": png,
    "b_val/cat/2.png": png,
    "b_val/cat/3.png": png,
    "b_val/cat/cut.png": png.subarray(0, 100),
    "b_val/dog/misnamed.jpg": "text",
    "b_val/dog/named.txt": "text",
  };

  test("keeps the held-out copy of a leak, and a sound copy before a faulty one", async () => {
    const root = layOut(files);
    const out = `${layOut({})}/out.parquet`;
    const summary = await (await deep().load(root)).write.option("withoutProblems", true).save(out);
    const rows = await (await read.format("parquet").load(out)).collect();
    expect(rows.map(({ path }) => below(root, path))).toEqual([
      "b_val/cat/2.png",
      "b_val/dog/named.txt",
    ]);
    expect(summary.leftOut.map(({ path, problem }) => `${below(root, path)} ${problem}`)).toEqual([
      "a_train/cat/1.png duplicate",
      "b_val/cat/3.png duplicate",
      "b_val/cat/cut.png corrupt",
      "b_val/dog/misnamed.jpg wrong-extension",
    ]);
  });

  test("an existing destination is refused before any file is checked", async () => {
    const df = await deep().load(layOut(files));
    const out = `${layOut({})}/out.parquet`;
    await df.write.save(out);
    const onProgress = vi.fn();
    await expect(
      df.write.option("withoutProblems", true).save(out, { onProgress }),
    ).rejects.toThrow(/already exists/);
    expect(onProgress).not.toHaveBeenCalled();
  });

  test("`near` alone is refused", async () => {
    const df = await deep().load(layOut(files));
    await expect(df.write.option("near", true).save(`${layOut({})}/out`)).rejects.toThrow(
      /withoutProblems/,
    );
  });

  test.each(["parquet", "delta"])(
    "a %s table's cells give the findings of its files",
    async (format) => {
      const df = await deep().load(layOut(files));
      const out = `${layOut({})}/out`;
      await df.write.format(format).save(out);
      const plainly = ({ path, problem, leak }) => [
        path.replace(/ \(row \d+\)$/, ""),
        problem,
        leak,
      ];
      const ofCells = await (await read.format(format).load(out)).check();
      expect(ofCells).toHaveLength(5);
      expect(ofCells.map(plainly)).toEqual((await df.check()).map(plainly));
    },
  );
});
