import fs from "node:fs";
import { expect, test } from "vitest";
import { read } from "../../src/core/library";
import { cliOutput } from "../support/cli.mjs";
import { folderOf } from "../support/datasets.mjs";
import { temporaryFolder } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";
import { openSession } from "../support/session.mjs";

const classes = () => folderOf("{train,val}/{cat,dog}/{1,2}.jpg", "test/9.jpg", "README.md");
const competition = () =>
  folderOf("train/0{1,2,3}.jpg", { "labels.csv": "id,breed\n01,pug\n02,collie\n07,pug\n" });
const tagged = () =>
  folderOf("{a,b,c}.jpg", { "tags.csv": "file,tag\na.jpg,sky\na.jpg,sea\nb.jpg,sky\nc.jpg,ice\n" });
const counts = (bars) => Object.fromEntries(bars.map(({ label, count }) => [label, count]));

function cellsOf({ columns, rows }, title) {
  const at = columns.findIndex((column) => column.title === title);
  return rows.map(({ cells }) => cells[at]);
}

test("a folder opens with the choices of --auto, and says so", async () => {
  const root = classes();
  const { reading, adjustment, table } = (await openSession(root)).status();
  expect(reading.dataset).toEqual((await read.auto().load(root)).choices);
  expect(adjustment).toBe("Added split and label from the folders.");
  expect(table).toMatchObject({ rowCount: 9, skipped: [{ reason: "not-data", count: 1 }] });
});

test("a guess that only leaves files out says that", async () => {
  const session = await openSession(folderOf("{1,2}.jpg", "README.md"));
  expect(session.status().adjustment).toBe("Left out 1 file that is not data.");
});

test("many different numbers are counted only when asked, unless they are named as classes", async () => {
  const lines = Array.from({ length: 240 }, (_, i) => `${i % 2}.jpg,${i % 60},${i % 60},${i % 7}`);
  const boxes = ["file,class_id,xmin,grade", ...lines].join("\n");
  const session = await openSession(folderOf("{0,1}.jpg", { "boxes.csv": boxes }));
  const { groupings } = session.status().table;
  const onRequest = groupings.filter((each) => each.onRequest).map(({ title }) => title);
  expect(onRequest).toEqual(["xmin"]);
});

test("with guessing off, a folder gives Spark's rows until a guess is asked for", async () => {
  const session = await openSession(classes(), { adjustOptions: false });
  expect([session.status().reading.dataset, (await session.view()).names]).toEqual([
    undefined,
    ["README.md"],
  ]);
  await session.call("read", { reading: session.status().reading, refresh: false, guess: true });
  await expect.poll(() => session.status().table?.rowCount).toBe(9);
});

test("choices that the user drops are not guessed again by a refresh", async () => {
  const session = await openSession(classes());
  await session.read({ dataset: undefined });
  await session.read({}, true);
  expect(session.status()).toMatchObject({ adjustment: undefined, table: { rowCount: 1 } });
});

test("added columns are counted, filtered, sorted and grouped", async () => {
  const session = await openSession(classes());
  expect(counts((await (await session.view()).facets()).label)).toEqual({
    cat: 4,
    dog: 4,
    NULL: 1,
  });
  const view = await session.view({
    filters: [{ kind: "in", column: "label", values: ["dog", null] }],
    sort: { column: "split", descending: true },
  });
  expect(cellsOf(view, "split").map(({ text }) => text)).toEqual([
    "val",
    "val",
    "train",
    "train",
    "test",
  ]);
  const { groups } = await session.view({ groupBy: "column:split" });
  expect(counts(groups)).toEqual({ "split: test": 1, "split: train": 4, "split: val": 4 });
});

test("an export and the copied command carry the choices", async () => {
  const session = await openSession(classes());
  const { id: view } = await session.view({
    filters: [{ kind: "in", column: "split", values: ["val"] }],
  });
  expect((await session.call("exportFacts", { view })).partitionable).toEqual(["split", "label"]);
  expect(await session.call("code", { view, language: "command" })).toContain(
    "--layout '{split}/{label}'",
  );
  const path = `${temporaryFolder()}/out`;
  const target = { path, format: "parquet", mode: "error", partitionBy: ["label"] };
  await session.call("runExport", { view, scope: "filtered", selection: [], target });
  const rows = await (await read.format("parquet").load(path)).select("split", "label").collect();
  expect(rows.map(({ split, label }) => `${split} ${label}`).sort()).toEqual([
    "val cat",
    "val cat",
    "val dog",
    "val dog",
  ]);
});

test("a list is shown, counted and filtered by its items", async () => {
  const session = await openSession(tagged());
  const all = await session.view();
  expect(cellsOf(all, "tag").map(({ items }) => items)).toEqual([["sky", "sea"], ["sky"], ["ice"]]);
  const facets = await session.call("facets", { view: all.id, requested: ["column:tag"] });
  expect(counts(facets[0].bars)).toEqual({ sky: 2, sea: 1, ice: 1 });
  const sky = await session.view({ filters: [{ kind: "in", column: "tag", values: ["sky"] }] });
  expect(sky.names).toEqual(["a.jpg", "b.jpg"]);
  expect(await session.call("code", { view: sky.id, language: "command" })).toMatch(
    /a\.jpg.*b\.jpg/,
  );
});

test("a sidecar is counted only when asked, and a long one can be read whole", async () => {
  const long = "word ".repeat(1000);
  const session = await openSession(folderOf("{a,b}.jpg", { "a.txt": long, "b.txt": "short" }));
  const view = await session.view();
  expect(cellsOf(view, "txt").map(({ cut }) => !!cut)).toEqual([true, false]);
  expect(await session.call("cellText", { view: view.id, position: 0, column: "txt" })).toBe(long);
  expect(await view.facets()).not.toHaveProperty("txt");
  const [asked] = await session.call("facets", { view: view.id, requested: ["column:txt"] });
  expect([asked.title, asked.bars.length]).toEqual(["txt", 2]);
});

test("gaps in the labels are listed, and an edited label file is noticed", async () => {
  const root = competition();
  const session = await openSession(root);
  expect(session.status().table.gaps).toMatchObject([
    { reason: "no-file", count: 1, examples: [expect.stringMatching(/labels\.csv, line 4: 07$/)] },
    { reason: "no-line", count: 1 },
  ]);
  expect(await session.call("skippedText", { reason: "no-line" })).toMatch(/train\/03\.jpg\n$/);
  fs.writeFileSync(`${root}/labels.csv`, "id,breed\n01,pug\n02,pug\n03,pug\n");
  fs.utimesSync(`${root}/labels.csv`, 1000, 1000);
  await session.call("lookForChanges");
  expect(session.status().changed).toBe(true);
  await session.read({}, true);
  expect(session.status().table.gaps).toEqual([]);
});

test("a trial says what choices would give, part by part, and changes nothing", async () => {
  const root = competition();
  const session = await openSession(root, { adjustOptions: false });
  const before = session.status();
  const tryOut = (dataset) =>
    session.call("tryChoices", { reading: { ...before.reading, dataset } });
  const labels = [`${root}/labels.csv`];
  expect(await tryOut({ layout: ["{part}"], nameLayout: "0{n}", labels })).toMatchObject({
    errors: {},
    examples: [{ levels: ["train"], name: "01.jpg" }],
    levels: [{ first: ["train"], count: 1 }],
    nameColumns: [{ name: "n", first: ["1", "2", "3"] }],
    candidates: labels,
    labels: {
      keys: ["id"],
      labelledFiles: 2,
      strayLines: 1,
      example: { name: "01.jpg", values: [["breed", "pug"]] },
    },
  });
  const bad = await tryOut({ layout: ["{path}"], nameLayout: "{", labels, labelsKey: "breed" });
  expect([Object.keys(bad.errors).sort(), bad.keyChoices]).toEqual([
    ["labels", "layout", "nameLayout"],
    ["id", "breed"],
  ]);
  expect(session.status()).toBe(before);
});

test("a picture among other files has a thumbnail, unless mimeType says otherwise", async () => {
  const png = await quadrants().png().toBuffer();
  const root = folderOf("{b,c}.pdf");
  fs.writeFileSync(`${root}/a.png`, png);
  const session = await openSession(root);
  const view = await session.view();
  expect([view.columns[3].look, (await view.preview(0)).image.width]).toEqual(["either", 96]);
  await session.read({ options: { mimeType: "application/pdf" } });
  expect((await session.view()).columns[3].look).toBe("bytes");
});

test("copied code joins the label file, as the command line's does", async () => {
  const root = competition();
  const session = await openSession(root);
  const { id: view } = await session.view();
  const code = await session.call("code", { view, language: "python" });
  expect(code).toContain("labels.csv");
  expect(code.trim()).toBe((await cliOutput(["code", root, "--auto"])).trim());
});
