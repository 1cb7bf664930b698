import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { splitCard } from "../../../src/core/formats/huggingFace/cardText";
import { classesOf } from "../../../src/core/formats/parquet/features";
import { read } from "../../../src/core/library";
import { loadQuery } from "../../../src/core/sources/load";
import { cli } from "../../support/cli.mjs";
import { folderOf } from "../../support/datasets.mjs";
import { filesIn, layOut, temporaryFolder } from "../../support/files.mjs";
import { openSession } from "../../support/session.mjs";

const fresh = () => `${temporaryFolder()}/out`;
const recursive = () => read.option("recursiveFileLookup", true);
const cardText = (to) => fs.readFileSync(`${to}/README.md`, "utf8");
const cardOf = (to) => parse(splitCard(cardText(to)).head, { version: "1.1" });
const cardSplits = (to) =>
  cardOf(to).dataset_info.splits.map(({ name, num_examples }) => `${name} ${num_examples}`);
const cardClasses = (to) =>
  Object.values(cardOf(to).dataset_info.features.at(-1).dtype.class_label.names);
const sizes = ({ splits }) => splits.map(({ name, rows }) => `${name} ${rows}`).join();
const run = (from, to, ...flags) =>
  cli(["export", from, "--to", to, "--as", "huggingface", ...flags]);

async function save(frame, to, { mode = "error", format = "huggingface", ...options } = {}) {
  const writer = (await frame).write.format(format).mode(mode);
  for (const [name, value] of Object.entries(options)) writer.option(name, value);
  return writer.save(to);
}

/** Each row's folder and the name of its class, as they are read back. */
async function labelsIn(to) {
  const query = { paths: [to], format: "parquet", options: { recursiveFileLookup: "true" } };
  const names = classesOf(
    (await loadQuery(query)).table.schema.find(({ name }) => name === "label"),
  );
  const rows = await (await recursive().format("parquet").load(to)).collect();
  return rows.map(({ path, label }) => `${path.split("/").at(-2)}:${names[label] ?? label}`).sort();
}

describe("splits", () => {
  test("label files that are named for splits divide one folder of files", async () => {
    const root = folderOf("clips/{a,b,c,d}.wav", {
      "train.tsv": "path\tsentence\na.wav\tone\nc.wav\tthree\n",
      "dev.tsv": "path\tsentence\nb.wav\ttwo\n",
    });
    const summary = await save(read.auto().load(root), fresh());
    expect(sizes(summary)).toBe("train 2,validation 1,unassigned 1");
  });

  test.each([
    ["{train,val,test}/{cat,dog}/1.jpg", "", "train 2,validation 2,test 2"],
    ["{cat,dog}/{Training,valid}/1.jpg", "", "train 2,validation 2"],
    ["images/{train2017,val2017,extra}/1.jpg", "", "train 1,validation 1,extra 1"],
    ["split={train,val,all,a b}/1.jpg", "", "train 1,validation 1,a_b 1,all_rows 1"],
    ["{car,train,plane}/1.jpg", "", "train 3"],
    ["{valid,invalid}/1.jpg", "", "train 2"],
    ["{cat,dog,test}/1.jpg", "", "train 2,test 1"],
    ["{train/1,test/1,2}.jpg", "", "train 1,test 1,unassigned 1"],
    ["test/{cat,dog}/1.jpg", "/test", "test 2"],
    ["{train,val}/images/1.jpg", "/val/images", "validation 1"],
    ["dev/photos/1.jpg", "/dev/photos", "train 1"],
  ])("%s%s", async (files, input, right) => {
    const to = fresh();
    const summary = await save(recursive().load(folderOf(files) + input), to);
    expect([sizes(summary), cardSplits(to).join()]).toEqual([right, right]);
    const shards = summary.splits.map(({ name }) => `${name}-00000-of-00001.parquet`);
    expect(filesIn(to)).toEqual(["README.md", ...shards].sort());
  });

  test("a column counts though it is not selected, and rows without a split are named", async () => {
    const root = folderOf("{a,b,c}.jpg", { "l.csv": "file,split\na.jpg,train\nb.jpg,valid\n" });
    const { out, err } = await run(
      root,
      fresh(),
      "--labels",
      `${root}/l.csv`,
      "--select",
      "content",
    );
    expect(out).toContain("3 splits: train (1), validation (1), unassigned (1).");
    expect(err).toContain("The split unassigned takes 1 row without a split.");
  });

  test("a source's shards keep their splits and classes", async () => {
    const [first, second] = [fresh(), fresh()];
    const root = folderOf("{train,val,test}/{cat,dog}/1.jpg");
    await save(recursive().load(root), first, { labelFromFolder: true });
    const shard = (split) => `${first}/${split}-00000-of-00001.parquet`;
    fs.renameSync(shard("validation"), shard("test_hard"));
    const summary = await save(read.format("parquet").load(first), second);
    expect([sizes(summary), summary.classes]).toEqual([
      "train 2,test 2,test_hard 2",
      ["cat", "dog"],
    ]);
    expect(new Set(await labelsIn(second))).toEqual(new Set(["cat:cat", "dog:dog"]));
  });

  test("one file says that it cannot keep them apart", async () => {
    const { err } = await run(folderOf("{train,test}/1.jpg"), `${fresh()}.parquet`, "--recursive");
    expect(err).toContain("datasets will load train, test as one");
  });
});

describe("classes", () => {
  const uneven = () => folderOf("train/{bee,cat}/1.jpg", "val/{ant,cat}/1.jpg", "test/1.jpg");
  const RIGHT = ["ant:ant", "bee:bee", "cat:cat", "cat:cat", "test:null"];

  test.each([
    ["a label column", () => read.auto(), {}],
    ["folders", recursive, { labelFromFolder: true }],
  ])("from %s have one numbering, at once or split by split", async (_, reader, options) => {
    const [root, whole, pieces] = [uneven(), fresh(), fresh()];
    expect((await save(reader().load(root), whole, options)).classes).toEqual([
      "ant",
      "bee",
      "cat",
    ]);
    for (const split of ["train", "val", "test"])
      await save(reader().load(`${root}/${split}`), pieces, { ...options, mode: "append" });
    expect([await labelsIn(whole), await labelsIn(pieces)]).toEqual([RIGHT, RIGHT]);
    expect(cardClasses(pieces)).toEqual(["bee", "cat", "ant"]);
    expect(cardSplits(pieces)).toEqual(["train 2", "validation 2", "test 1"]);
  });

  test("are numbered as in the split folders beside the destination", async () => {
    const [root, to] = [uneven(), fresh()];
    const toFolder = (split, ...flags) =>
      run(`${root}/${split}`, `${to}/${split}`, "--auto", ...flags);
    await toFolder("train");
    const { out, err } = await toFolder("val");
    expect(out).toContain("3 classes: bee, cat, ant.");
    expect(err).toMatch(/train has other classes .* export it again/);
    expect((await toFolder("train", "--mode", "overwrite")).out).toContain("bee, cat, ant.");
  });

  test("of shards that disagree are read by name, and not appended to", async () => {
    const [root, to] = [uneven(), fresh()];
    for (const split of ["train", "val"])
      await save(read.auto().load(`${root}/${split}`), `${to}/x${split}`);
    for (const split of ["train", "val"]) fs.renameSync(`${to}/x${split}`, `${to}/${split}`);
    expect(await labelsIn(to)).toEqual(RIGHT.slice(0, 4));
    await expect(save(read.auto().load(`${root}/val`), to, { mode: "append" })).rejects.toThrow(
      /number the classes of label differently/,
    );
  });

  test("accents are composed, and a partition is a class only on request", async () => {
    const root = layOut(["label=cafe\u0301/a.jpg", "label=cat/b.jpg"]);
    expect((await save(read.load(root), fresh())).classes).toBeUndefined();
    const { classes } = await save(read.load(root), fresh(), { classColumn: "label" });
    expect(classes).toEqual(["caf\u00e9", "cat"]);
    await expect(save(read.load(root), fresh(), { classColumn: "content" })).rejects.toThrow(
      /cannot become class labels/,
    );
  });

  test.each([
    [
      [1, 0],
      ["0", "1"],
    ],
    [[7, 2], undefined],
  ])("the numbers %j keep their values", async (values, classes) => {
    const root = folderOf("{a,b}.jpg", {
      "l.csv": `file,label\na.jpg,${values[0]}\nb.jpg,${values[1]}\n`,
    });
    const to = fresh();
    expect((await save(read.labels(`${root}/l.csv`).load(root), to)).classes).toEqual(classes);
    const rows = await (await read.format("parquet").load(to)).collect();
    expect(rows.map(({ label }) => label)).toEqual(values);
  });

  test("and splits are right when threads write the shards", async () => {
    const big = Buffer.alloc(14 << 20);
    const names = ["train/cat", "train/dog", "test/dog", "test/fox"];
    const root = layOut(Object.fromEntries(names.map((name) => [`${name}/1.jpg`, big])));
    const to = fresh();
    expect((await run(root, to, "--auto", "--relative-paths")).status).toBe(0);
    const rows = await (await read.format("parquet").load(to)).select("path", "label").collect();
    expect(rows.map(({ path, label }) => `${path} ${label}`)).toEqual([
      "test/dog/1.jpg 1",
      "test/fox/1.jpg 2",
      "train/cat/1.jpg 0",
      "train/dog/1.jpg 1",
    ]);
  });
});

describe("the card", () => {
  const pets = () => read.auto().load(folderOf("train/{cat,dog}/1.jpg"));
  const more = () => read.auto().load(folderOf("test/{cat,fox}/1.jpg"));

  test("keeps what the user wrote through an append and an overwrite", async () => {
    const to = fresh();
    await save(pets(), to);
    const own = "# Mine\nlicense: mit\nversion: 1.10\ntags:\n- no\n";
    const edited = cardText(to).replace("---\n", `---\n${own}`).replace('"cat"', "kitten");
    fs.writeFileSync(`${to}/README.md`, `${edited}\n---\nMy words\n`);
    await save(more(), to, { mode: "append" });
    expect([cardClasses(to), cardSplits(to)]).toEqual([
      ["kitten", "dog", "fox"],
      ["train 2", "test 2"],
    ]);
    await save(more(), to, { mode: "overwrite" });
    expect([cardClasses(to), cardSplits(to)]).toEqual([["cat", "fox"], ["test 2"]]);
    expect(cardText(to).slice(4, 4 + own.length)).toBe(own);
    expect(cardText(to)).toMatch(/\n---\nMy words\n$/);
  });

  test.each(["Mine\n", "---\n{}\n---\nMine\n"])("%j gets every shard listed", async (text) => {
    const to = fresh();
    await save(pets(), to);
    fs.writeFileSync(`${to}/README.md`, text);
    await save(more(), to, { mode: "append" });
    expect([cardSplits(to), splitCard(cardText(to)).body]).toEqual([
      ["train 2", "test 2"],
      "Mine\n",
    ]);
  });

  test("gives way to another format only if it is unedited", async () => {
    const [edited, unedited] = [fresh(), fresh()];
    for (const to of [edited, unedited]) await save(pets(), to);
    fs.appendFileSync(`${edited}/README.md`, "Mine\n");
    const replace = (to) => save(pets(), to, { format: "parquet", mode: "overwrite" });
    await expect(replace(edited)).rejects.toThrow(/README.md/);
    await replace(unedited);
    expect(filesIn(unedited)).not.toContain("README.md");
  });

  test.each([
    ["a: [", /Cannot update the YAML at the head of .*README.md/],
    [
      "configs:\n- config_name: default\n  data_files: '*.parquet'",
      /test rows would be loaded as train/,
    ],
  ])("with %j stops an append, and nothing changes", async (head, message) => {
    const to = fresh();
    await save(pets(), to);
    fs.writeFileSync(`${to}/README.md`, `---\n${head}\n---\n`);
    const before = filesIn(to);
    await expect(save(more(), to, { mode: "append" })).rejects.toThrow(message);
    expect(filesIn(to)).toEqual(before);
  });
});

test.each([
  ["--extension", /(--extension) ([\w,]+)/],
  ["--leave-out", /(--leave-out) "(.+?)"/],
])("the advice for a stray file works: %s", async (_, advice) => {
  const root = layOut(["README.md", "a.jpg", "b.PNG"]);
  const { err } = await run(root, fresh(), "--option", "mimeType=image/*");
  expect(err).toContain("README.md is not an image");
  expect((await run(root, fresh(), ...advice.exec(err).slice(1))).out).toContain("Wrote 2 rows");
});

test("the panel offers the class columns, and its outcome has the splits and the notes", async () => {
  const session = await openSession(folderOf("split={train,val,valid}/kind={cat,dog}/1.jpg"));
  const view = (await session.view()).id;
  expect(await session.call("exportFacts", { view })).toMatchObject({ classColumns: ["kind"] });
  const target = { path: fresh(), format: "huggingface", mode: "error", classColumn: "kind" };
  const { outcome } = await session.call("runExport", {
    view,
    selection: [],
    scope: "all",
    target,
  });
  expect(outcome.message).toMatch(
    /train \(2\), validation \(4\)\. 2 classes: cat, dog\. The split validation joins val, valid\.$/,
  );
});

test.each([
  [["a.pdf", "b.PDF"], {}, "pdf"],
  [["a.mp4", "b.webm", "c.mpeg"], {}, "video"],
  [["a.mp4"], { mimeType: "audio/*" }, "audio"],
  [["a.wav", "b.caf", "c.webm"], {}, "audio"],
  [["a.jp2", "b.ppm"], {}, "image"],
])("%j with %j becomes the column %s", async (names, options, column) => {
  const to = `${temporaryFolder()}/out`;
  const table = await read.options(options).load(layOut(names));
  await table.write.format("huggingface").save(to);
  expect(fs.readFileSync(`${to}/README.md`, "utf8")).toMatch(
    new RegExp(`name: "?${column}"?\n +dtype: "?${column}`),
  );
});
