import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { inspectBatch } from "../../src/core/check/batch";
import { inspect } from "../../src/core/check/inspect";
import { read } from "../../src/core/library";
import { scene, splitsWithCopies } from "../support/copies.mjs";
import { filesIn, layOut, temporaryFolder } from "../support/files.mjs";
import { openSession } from "../support/session.mjs";
import { need } from "../support/system.mjs";

vi.mock("../../src/core/check/batch", { spy: true });
vi.mock("../../src/core/check/inspect", { spy: true });

const files = await splitsWithCopies();
const root = layOut(files);
const TRAIN = { kind: "in", column: "split", values: ["train"] };

async function checked(path = root, settings = {}) {
  const session = await openSession(path, settings);
  await session.call("check");
  return session;
}

async function exportClean(session, request) {
  const { id } = await session.view(request);
  const target = { path: `${temporaryFolder()}/t.parquet`, format: "parquet", mode: "error" };
  const { outcome } = await session.call("runExport", {
    view: id,
    scope: "clean",
    selection: [],
    target,
  });
  const rows = await (await read.format("parquet").load(target.path)).collect();
  return { ...outcome, path: target.path, names: rows.map(({ path }) => path.split("/").at(-1)) };
}

/** The names of the files that `act` opens for inspection. */
async function inspected(act) {
  inspect.mockClear();
  inspectBatch.mockClear();
  await act();
  const alone = inspect.mock.calls.map(([, name]) => name);
  const together = inspectBatch.mock.calls.flatMap(([batch]) =>
    batch.map(({ path }) => path.split("/").at(-1)),
  );
  return [...new Set([...alone, ...together])].sort();
}

test("leaks and conflicts are filters that show whole groups, the gravest first", async () => {
  const session = await checked();
  expect(session.status().findings).toMatchObject({
    checked: 9,
    counts: { leak: 1, conflict: 1, duplicate: 1, "near-duplicate": 1, corrupt: 1 },
    rowless: [{ problem: "empty", count: 1, examples: ["train/cat/empty.jpg"] }],
  });
  const leaks = await session.view({ finding: "leak" });
  expect(leaks.groups).toEqual([
    { count: 2, label: "The same picture in 2 files", warning: "Leak between test and train" },
  ]);
  expect(leaks.rows.map(({ copy }) => copy)).toMatchObject([
    { split: "test", label: "cat", kept: true, bytes: files["test/cat/small.jpg"].length },
    { split: "train", label: "cat", kept: false },
  ]);
  expect(await session.view({ finding: "conflict" })).toMatchObject({
    names: ["b.jpg", "twin.jpg"],
    groups: [{ label: "The same bytes in 2 files", warning: "Labelled cat and dog" }],
  });
  expect((await session.view({ finding: "crossing" })).names).toContain("small.jpg");
  const [{ label }] = (await session.view({ finding: "leak", filters: [TRAIN] })).groups;
  expect(label).toMatch(/1 hidden by the filters$/);

  await session.call("check", { near: false });
  expect(session.status().findings.counts).toMatchObject({ "near-duplicate": 0, duplicate: 1 });
});

test("the export keeps the chosen copy, also after another check, and says what it left out", async () => {
  const session = await checked();
  const { id } = await session.view({ finding: "conflict" });
  await session.call("keepCopy", { view: id, position: 1 });
  await session.read({}, true);
  await session.call("check");
  const { names, message, leftOut } = await exportClean(session);
  expect(names).toEqual(["e.jpg", "small.jpg", "f.jpg", "c.jpg", "d.jpg", "twin.jpg"]);
  expect(message).toContain("Left out 1 corrupt file, 1 duplicate, 1 near-duplicate.");
  expect(leftOut).toContain("train/cat/b.jpg: its copy train/dog/twin.jpg is kept");
});

test("a filter that hides the kept copy does not lose the picture", async () => {
  const { names, message } = await exportClean(await checked(), { filters: [TRAIN] });
  expect(names).toContain("a.jpg");
  expect(message).toMatch(/hide the kept copy of 1 group.*1 leak/);
});

test("a faulty copy cannot be the one to keep", async () => {
  const session = await checked(layOut({ "a.png": await scene(1), "b.jpg": await scene(1) }));
  const { id, rows } = await session.view({ finding: "duplicate" });
  expect(rows.map(({ copy }) => copy.kept)).toEqual([false, true]);
  await expect(session.call("keepCopy", { view: id, position: 0 })).rejects.toThrow(/of its own/);
});

test("findings are saved as a table in which no name is a formula, and never over a source", async () => {
  const session = await checked(
    layOut({ "=cat/a.jpg": await scene(1), "d,og/b.jpg": await scene(1) }),
    {
      reading: { format: "binaryFile", options: {}, dataset: { layout: ["{label}"] } },
      adjustOptions: false,
    },
  );
  const [source] = session.status().source.paths;
  const path = `${temporaryFolder()}/findings.csv`;
  await session.call("saveFindings", { path });
  const [header, copy, first] = fs.readFileSync(path, "utf8").split("\r\n");
  expect(header).toBe("\uFEFFpath,problem,detail,of,leak,conflict,split,label,kept");
  expect(copy).toMatch(/b\.jpg","duplicate",.*a\.jpg",false,true,,"d,og",false$/);
  expect(first).toMatch(/a\.jpg",,"the first of 2 copies",,false,false,,"'=cat",true$/);
  await expect(session.call("saveFindings", { path: `${source}/=cat/a.jpg` })).rejects.toThrow(
    /not replaced/,
  );
});

test("a quotation mark in a saved finding is doubled", async (context) => {
  need(context, "anyName");
  const session = await checked(layOut({ a: "same", 'b"c': "same" }));
  const path = `${temporaryFolder()}/findings.csv`;
  await session.call("saveFindings", { path });
  expect(fs.readFileSync(path, "utf8")).toContain('/b""c","duplicate"');
});

test("Find Similar sorts by likeness, and spares the check its work", async () => {
  const session = await openSession(root);
  const { id, names } = await session.view();
  const findSimilar = (name) =>
    session.call("findSimilar", { view: id, position: names.indexOf(name) });
  const refused = await inspected(() =>
    expect(findSimilar("cut.jpg")).rejects.toThrow(/no picture/),
  );
  expect(refused).toEqual(["cut.jpg"]);
  expect(await findSimilar("a.jpg")).toBe(true);
  expect(session.status().similar.name).toBe("a.jpg");
  const sorted = (await session.view({ byLikeness: true })).names;
  expect([sorted[0], sorted[1], sorted.at(-1)]).toEqual(["a.jpg", "small.jpg", "cut.jpg"]);
  expect(await inspected(() => session.call("check"))).toEqual([]);
  await session.call("dismiss", { what: "similar" });
  expect((await session.view({ byLikeness: true })).names).toEqual(names);
});

test("Find Similar can be cancelled", async () => {
  const session = await openSession(root);
  const { id } = await session.view();
  inspectBatch.mockImplementationOnce(async () => {
    void session.call("stop");
    return { inspections: [{ faults: [] }], inTime: true };
  });
  expect(await session.call("findSimilar", { view: id, position: 0 })).toBe(false);
  expect(session.status()).toMatchObject({
    similar: undefined,
    outcome: { message: "Find Similar was cancelled." },
  });
});

test("a later check examines only what changed, after a refresh and in another panel", async () => {
  const source = layOut(files);
  const checkCache = { folder: temporaryFolder(), bytes: 1e6, release: "1" };
  const session = await checked(source, { checkCache });
  const { counts } = session.status().findings;
  fs.utimesSync(`${source}/train/cat/a.jpg`, 5, 5);
  await session.read({}, true);
  expect(await inspected(() => session.call("check"))).toEqual(["a.jpg"]);

  const reopened = await openSession(source, { checkCache });
  expect(await inspected(() => reopened.call("check"))).toEqual([]);
  expect(reopened.status().findings.counts).toEqual(counts);

  const upgraded = { checkCache: { ...checkCache, release: "2" } };
  expect(await inspected(() => checked(source, upgraded))).toHaveLength(9);
  const stored = `${checkCache.folder}/${filesIn(checkCache.folder)[0]}`;
  fs.truncateSync(stored, fs.statSync(stored).size - 100);
  expect(await inspected(() => checked(source, upgraded))).toHaveLength(9);
});

test("a file that was mended or removed is examined again without a refresh", async () => {
  const source = layOut(files);
  const session = await checked(source);
  fs.writeFileSync(`${source}/train/cat/cut.jpg`, await scene(7));
  fs.rmSync(`${source}/train/dog/c.jpg`);
  expect(await inspected(() => session.call("check"))).toEqual(["c.jpg", "cut.jpg"]);
  expect(session.status().findings.counts).toMatchObject({ corrupt: 0, unreadable: 1 });
});

test("the results on disk stay within their limit, and the panel still has them all", async () => {
  const checkCache = { folder: temporaryFolder(), bytes: 5000, release: "1" };
  await checked(layOut(files), { checkCache });
  const session = await checked(root, { checkCache });
  expect(filesIn(checkCache.folder)).toHaveLength(1);
  expect(await inspected(() => session.call("check"))).toEqual([]);
  const again = await inspected(() => checked(root, { checkCache }));
  expect(again).toHaveLength(6);
});

test("files that an option hid for a while are not examined again", async () => {
  const source = layOut({ "a.jpg": await scene(1), "b.jpeg": await scene(2) });
  const session = await checked(source);
  layOut({ "c.jpg": await scene(3) }, source);
  await session.read({ options: { pathGlobFilter: "*.jpg" } }, true);
  expect(await inspected(() => session.call("check"))).toEqual(["c.jpg"]);
  await session.read({ options: {} });
  expect(await inspected(() => session.call("check"))).toEqual([]);
});

test("a Parquet table's binary column is checked, and remembered", async () => {
  const folder = await openSession(root);
  const target = { path: `${temporaryFolder()}/t.parquet`, format: "parquet", mode: "error" };
  await folder.call("runExport", {
    view: (await folder.view()).id,
    scope: "all",
    selection: [],
    target,
  });
  const session = await checked(target.path);
  expect(session.status()).toMatchObject({
    table: { ofFiles: false, checkable: true },
    findings: { counts: { leak: 1, conflict: 1, corrupt: 1 } },
  });
  expect(await inspected(() => session.call("check"))).toEqual([]);
  expect((await exportClean(session)).names).toHaveLength(6);
});

test("other labels end the findings, whose leaks and conflicts came from the old ones", async () => {
  const session = await checked();
  await session.read({ dataset: { layout: ["{label}/{split}"] } });
  expect(session.status().findings).toBeUndefined();
});
