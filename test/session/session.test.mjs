import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { read } from "../../src/core/library";
import { field } from "../../src/core/table/types";
import { below, filesIn, layOut, rowPath, temporaryFolder } from "../support/files.mjs";
import { parquetFile } from "../support/parquet.mjs";
import { BLUE, GREEN, quadrants, quarterColours, RED, WHITE } from "../support/pictures.mjs";
import { openSession } from "../support/session.mjs";

const png = await quadrants().png().toBuffer();
const root = layOut([
  { path: "y=1/l=cat/a.png", text: png },
  { path: "y=1/l=dog/b.png", text: png },
  { path: "y=2/l=cat/=cmd.txt", text: "x".repeat(1500), time: "2021-06-01T12:00:00.5Z" },
  { path: "y=-3/l=%40x/d.jpg", text: "<html>" },
]);
const CATS = { kind: "in", column: "l", values: ["cat"] };
const counts = (bars) =>
  bars.map(({ label, count, selected }) => `${label} ${count}${selected ? "*" : ""}`);

test("cells are readable, in the page's own time zone, and keep their full value", async () => {
  const { rows } = await (await openSession(root)).view({ timeZone: "Asia/Tokyo" });
  expect(rows[3].cells).toEqual([
    { text: "y=2/l=cat/=cmd.txt", full: `${rowPath(root)}/y=2/l=cat/=cmd.txt` },
    { text: "2021-06-01 21:00:00", full: "2021-06-01 21:00:00.5" },
    { text: "1.5 kB", full: "1,500 bytes" },
    { text: "" },
    { text: "2" },
    { text: "cat" },
  ]);
});

test("a search finds the names that hold its text, in any case, and never runs on into the next", async () => {
  const names = ["a", "aa", "ab", "b.A", "É😀", "é(", "😀a", "ba+"];
  const paths = ["k=1", "k=2"].flatMap((folder) => names.map((name) => `${folder}/${name}`));
  const session = await openSession(layOut([...paths, "k=1/_a", "k=0/"]));
  const all = (await session.view()).names;
  expect(all).toHaveLength(paths.length);
  const texts = fc.string({ unit: fc.constantFrom(..."aAbé😀/.(+k"), maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(texts, async (text) => {
      expect((await session.view({ filters: [{ kind: "search", text }] })).names).toEqual(
        all.filter((name) => name.toLowerCase().includes(text.toLowerCase())),
      );
    }),
    { examples: [["a"], ["a/a"], [""]] },
  );
});

test("filters, sorting and grouping combine", async () => {
  const session = await openSession(root);
  expect(
    await session.view({ filters: [CATS], sort: { column: "length", descending: true } }),
  ).toMatchObject({
    names: ["=cmd.txt", "a.png"],
    bytes: 1500 + png.length,
    chips: [{ text: "l: cat" }],
  });
  expect(
    await session.view({ groupBy: "column:l", sort: { column: "path", descending: true } }),
  ).toMatchObject({
    names: ["d.jpg", "=cmd.txt", "a.png", "b.png"],
    groups: [
      { label: "l: @x", count: 1 },
      { label: "l: cat", count: 2 },
      { label: "l: dog", count: 1 },
    ],
  });
  expect((await session.view({ filters: [{ kind: "search", text: "*.PNG" }] })).names).toEqual([
    "a.png",
    "b.png",
  ]);
  expect(await session.view({ filters: [{ ...CATS, column: "gone" }] })).toMatchObject({
    rowCount: 4,
    ignored: ["column:gone"],
  });
});

test("a facet counts under every filter but its own", async () => {
  const facets = await (await (await openSession(root)).view({ filters: [CATS] })).facets();
  expect([facets.l, facets.y, facets.extension].map(counts)).toEqual([
    ["cat 2*", "@x 1", "dog 1"],
    ["1 1", "2 1"],
    [".png 1", ".txt 1"],
  ]);
});

test.each([
  ["size", "length"],
  ["modified", "modificationTime"],
])("each bar of %s filters to the rows that it counts", async (title, column) => {
  const session = await openSession(root);
  const bars = (await (await session.view()).facets())[title];
  const ranges = bars.map(({ from, to }) => [
    { kind: "compare", column, op: ">=", value: from },
    { kind: "compare", column, op: "<", value: to },
  ]);
  for (const [i, filters] of ranges.entries())
    expect((await session.view({ filters })).rowCount).toBe(bars[i].count);
  expect(bars.reduce((sum, { count }) => sum + count, 0)).toBe(4);
});

test("copied cells stay text in a spreadsheet, and numbers stay numbers", async () => {
  const session = await openSession(
    layOut(
      ["n=-3/=f==1+1/a", "n=1/=f=a%09%22b/b", "n=2/=f=%40x/c", "n=3/=f=-x/d"].map((name) =>
        name.replace("=f=", "%3Df="),
      ),
    ),
  );
  const { id } = await session.view();
  const text = await session.call("spreadsheetText", {
    view: id,
    selection: [[0, 4]],
    columns: ["`=f`", "content", "n"],
  });
  expect(text.split("\n")).toEqual(["'=f\tn", "'=1+1\t-3", '"a\t""b"\t1', "'@x\t2", "'-x\t3"]);
});

test("a thumbnail is kept until its file changes", async () => {
  const [folder, source] = [temporaryFolder(), layOut({ "a.png": png })];
  const preview = async () =>
    (await (await openSession(source, { cache: { folder, bytes: 1e6 } })).view()).preview(0);
  const { image, hex } = await preview();
  expect([image.bytes.length > 0, hex.slice(0, 12)]).toEqual([true, "[89 50 4E 47"]);
  await expect.poll(() => filesIn(folder)).toEqual([expect.stringMatching(/^\w{40}$/)]);
  layOut({ "a.png": Buffer.alloc(png.length) }, source);
  expect((await preview()).image).toEqual(image);
  fs.utimesSync(`${source}/a.png`, 5, 5);
  expect((await preview()).problem.kind).toBe("not-an-image");
});

test("a file that has gone names itself in its cell", async () => {
  const source = layOut({ "a.png": png });
  const view = await (await openSession(source)).view();
  fs.rmSync(`${source}/a.png`);
  expect((await view.preview(0)).problem).toEqual({
    kind: "unreadable",
    reason: `Cannot read ${source}/a.png: it no longer exists.`,
  });
});

test.each([
  ["binaryFile", "parquet", "content"],
  ["binaryFile", "delta", "content"],
  ["binaryFile", "huggingface", "image.bytes"],
  ["image", "parquet", "image.data"],
])("%s exported as %s has thumbnails in %s", async (format, as, column) => {
  const path = `${temporaryFolder()}/t`;
  await (await read.format(format).load(layOut({ "k=1/a.png": png }))).write.format(as).save(path);
  const view = await (await openSession(path)).view();
  expect([view.names, counts((await view.facets()).k)]).toEqual([["a.png"], ["1 1"]]);
  expect(await quarterColours((await view.preview(0, column)).image.bytes)).toEqual([
    RED,
    GREEN,
    BLUE,
    WHITE,
  ]);
});

test("findings filter the rows, and each scope exports its own", async () => {
  const session = await openSession(root);
  await session.call("check");
  expect(session.status().findings.counts).toMatchObject({
    corrupt: 0,
    "wrong-extension": 1,
    unreadable: 0,
    duplicate: 1,
    crossing: 1,
  });
  const duplicates = await session.view({ finding: "duplicate" });
  expect(duplicates).toMatchObject({ names: ["a.png", "b.png"], groups: [{ count: 2 }] });
  expect(await session.call("code", { view: duplicates.id, language: "python" })).toContain(
    `isin("${rowPath(root)}/y=1/l=cat/a.png", "${rowPath(root)}/y=1/l=dog/b.png")`,
  );

  const { id } = await session.view({
    filters: [{ kind: "compare", column: "y", op: "<", value: "2" }],
    sort: { column: "y", descending: true },
  });
  const exported = async (scope) => {
    const path = `${temporaryFolder()}/t.parquet`;
    await session.call("runExport", {
      view: id,
      scope,
      selection: [[1, 2]],
      target: { path, format: "parquet", mode: "error" },
    });
    return (await (await read.format("parquet").load(path)).collect())
      .map((row) => below(root, row.path).at(-5))
      .join("");
  };
  expect([
    await exported("all"),
    await exported("filtered"),
    await exported("selected"),
    await exported("clean"),
  ]).toEqual(["dabd", "dab", "b", "a"]);
});

test("notices a change, and a refresh shows it", async () => {
  const source = layOut(["k=1/a"]);
  fs.utimesSync(`${source}/k=1`, 5, 5);
  const session = await openSession(source);
  await session.call("lookForChanges");
  expect(session.status().changed).toBe(false);
  layOut(["k=1/b"], source);
  await session.call("lookForChanges");
  expect(session.status().changed).toBe(true);
  await session.read({}, true);
  expect(session.status()).toMatchObject({ changed: false, table: { rowCount: 2 } });
});

test("findings outlive an option that keeps the files, but not one that changes them", async () => {
  const session = await openSession(root);
  await session.call("check");
  await session.read({ options: { mimeType: "image/*" } });
  expect(session.status().findings.counts.duplicate).toBe(1);
  await session.read({ options: { pathGlobFilter: "*.txt" } });
  expect(session.status().findings).toBeUndefined();
});

test("times a moment apart get bars whose ends differ", async () => {
  const times = ["00.1", "00.6", "02.2"].map((second) => ({
    path: second,
    time: `2020-01-01T00:00:${second}Z`,
  }));
  const { modified } = await (await (await openSession(layOut(times))).view()).facets();
  expect(
    modified.map(({ label, count }) => [label.match(/:\d\d(?= |$)/g).join(""), count]),
  ).toEqual([
    [":00:01", 2],
    [":01:02", 0],
    [":02:03", 1],
  ]);
});

test("a null is no empty value, and an empty text has a label", async () => {
  const path = await parquetFile(
    [field("b", "binary"), field("s", "string")],
    [
      [null, new Uint8Array(0)],
      ["", "x"],
    ],
  );
  const view = await (await openSession(path)).view();
  expect([
    (await view.preview(0, "b")).hex,
    (await view.preview(1, "b")).hex,
    counts((await view.facets()).s),
  ]).toEqual(["NULL", "[]", ["(empty) 1", "x 1"]]);
});

test("a dataset laid out as on the Hub opens as its table, with the names of its classes", async () => {
  const hub = layOut(["README.md"]);
  await (
    await read.load(layOut(["cat/a.png", "dog/b.png"]) + "/*")
  ).write
    .format("huggingface")
    .option("labelFromFolder", true)
    .save(`${hub}/data`);
  const view = await (await openSession(hub)).view();
  expect([view.rows[1].cells.at(-2).text, counts((await view.facets()).label)]).toEqual([
    "dog",
    ["cat 1", "dog 1"],
  ]);
});
