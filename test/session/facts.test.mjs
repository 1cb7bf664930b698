import fs from "node:fs";
import { expect, test } from "vitest";
import { cliOutput, jsonLines } from "../support/cli.mjs";
import { layOut, temporaryFolder } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";
import { openSession } from "../support/session.mjs";

const jpeg = (width) => quadrants(width, 64).jpeg().toBuffer();
const FILES = { "a.jpg": await jpeg(300), "b.jpg": await jpeg(40), "c.jpg": await jpeg(200) };
const NARROW = [{ kind: "compare", column: "_media.width", op: "<", value: "224" }];
const titles = ({ columns }) => columns.slice(4).map(({ title }) => title);
const shown = (session) => expect.poll(() => session.status().table.facts).toBe("shown");

test("the fields that some row has sort, filter and are counted, until they are removed", async () => {
  const session = await openSession(layOut(FILES));
  expect((await session.view({ filters: NARROW })).ignored).toEqual(["column:_media.width"]);
  await session.call("setFacts", { wanted: true });
  const sort = { column: "_media.width", descending: true };
  const view = await session.view({ filters: NARROW, sort });
  expect(titles(view)).toEqual(["type", "width", "height", "channels"]);
  expect(view.names).toEqual(["c.jpg", "b.jpg"]);
  expect(view.chips[0].text).toBe("width < 224");
  const { width, height } = await view.facets();
  expect(width.map(({ label, count, selected }) => [label, count, selected])).toEqual([
    ["32 to 64", 1, true],
    ["64 to 128", 0, true],
    ["128 to 224", 1, true],
    ["224 to 256", 0, false],
    ["256 to 384", 1, false],
  ]);
  expect(height).toMatchObject([{ label: "64", count: 2 }]);
  await session.call("setFacts", { wanted: false });
  expect(titles(await session.view())).toEqual([]);
});

test("a restored panel reads them, and so does a refresh", async () => {
  const root = layOut(FILES);
  const session = await openSession(root, { facts: true });
  await shown(session);
  fs.writeFileSync(`${root}/a.jpg`, FILES["b.jpg"]);
  await session.read({}, true);
  await shown(session);
  expect((await session.view({ filters: NARROW })).rowCount).toBe(3);
});

test("Cancel gives them up, and a refresh meanwhile does not", async () => {
  const session = await openSession(layOut(FILES));
  await Promise.all([session.call("setFacts", { wanted: true }), session.call("stop")]);
  expect(session.status()).toMatchObject({ facts: false, task: undefined, outcome: undefined });
  await Promise.all([session.call("setFacts", { wanted: true }), session.read({}, true)]);
  await shown(session);
});

test("a file that cannot be read keeps its row, and is named", async () => {
  const root = layOut(FILES);
  const session = await openSession(root);
  fs.rmSync(`${root}/a.jpg`);
  await session.call("setFacts", { wanted: true });
  expect(session.status().outcome.details).toEqual([expect.stringMatching(/a\.jpg: it no longer/)]);
  expect((await session.view()).rows.map(({ cells }) => cells[5].text)).toEqual([
    "NULL",
    "40",
    "200",
  ]);
});

test("they are exported with the rows, and code says that Spark lacks them", async () => {
  const session = await openSession(layOut(FILES));
  await session.call("setFacts", { wanted: true });
  const code = (view, language) => session.call("code", { view: view.id, language });
  expect(await code(await session.view(), "python")).toMatch(/^# Spark has no column _media/);
  const view = await session.view({ filters: NARROW });
  await expect(code(view, "python")).rejects.toThrow("Spark has no column _media.width");
  expect(await code(view, "command")).toContain("--where '_media.width<224' --select '*,_media'");
  const target = { path: `${temporaryFolder()}/out`, format: "parquet", mode: "error" };
  await session.call("runExport", { view: view.id, selection: [], scope: "filtered", target });
  const out = await cliOutput(["rows", target.path, "--format", "parquet", "--select", "*"]);
  expect(jsonLines(out).map(({ _media }) => _media.width)).toEqual([40, 200]);
  const exported = await openSession(target.path);
  expect(titles(await exported.view())).toContain("_media.width");
});
