// A panel's process on a drive whose files do not open until the test lets them.
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { PROJECT } from "../../harness/tools.mjs";
import { createCaller } from "../../src/protocol/channel";
import { forkSession } from "../../src/session/forkSession";
import { layOut, temporaryFolder } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";

const png = await quadrants().png().toBuffer();
const patiently = { timeout: 30_000, interval: 10 };

async function openOnSlowDisk(reading) {
  const root = layOut({ "a.png": png, "a.txt": "a cat", "b.png": png, "b.txt": "a dog" });
  const stall = `${temporaryFolder()}/stall`;
  const child = forkSession({
    NODE_OPTIONS: `--require ${JSON.stringify(`${PROJECT}/test/support/slowDisk.cjs`)}`,
    SLOW_FOLDER: root,
    STALL: stall,
  });
  const release = () => fs.rmSync(stall, { force: true });
  onTestFinished(() => {
    release();
    child.kill("SIGKILL");
  });
  const { call, receive } = createCaller((question) => child.send(question));
  let status;
  child.on("message", (message) => (message.status ? ({ status } = message) : receive(message)));
  const cache = { folder: temporaryFolder(), bytes: 0 };
  child.send({ source: { paths: [root], literal: true }, reading, cache });
  await expect.poll(() => status?.phase, patiently).toBe("ready");
  const { id: view } = await call("view", { filters: [], timeZone: "UTC" });
  fs.writeFileSync(stall, "");
  const stalled = () => expect.poll(() => fs.statSync(stall).size, patiently).toBeGreaterThan(0);
  return { call, view, stalled, release, status: () => status };
}

const CAPTIONED = { format: "binaryFile", options: {}, dataset: { sidecar: ["txt"] } };
const IMAGES = { format: "image", options: { pathGlobFilter: "*.png" } };
const textsOf = (rows) => rows.flatMap(({ cells }) => cells.map(({ text }) => text));

test.each([
  ["captions", CAPTIONED, "content", "a dog"],
  ["decoded sizes", IMAGES, "image.data", "96"],
])("rows come before their thumbnails and %s", async (_, reading, column, late) => {
  const { call, view, stalled, release } = await openOnSlowDisk(reading);
  const preview = call("preview", { view, position: 0, column, size: 32 });
  const whole = call("page", { view, start: 0, count: 2 });
  await stalled();
  const quick = await call("page", { view, start: 0, count: 2, quick: true });
  expect(quick).toMatchObject([
    { name: "a.png", unread: true },
    { name: "b.png", unread: true },
  ]);
  expect(textsOf(quick)).not.toContain(late);
  release();
  expect(textsOf(await whole)).toContain(late);
  expect((await preview).image).toBeDefined();
});

const exportTo = (view, path) => ({
  view,
  selection: [],
  scope: "all",
  target: { path, format: "parquet", mode: "error", partitionBy: [] },
});

test.each([
  ["check", () => ({})],
  ["setFacts", () => ({ wanted: true })],
  ["runExport", exportTo],
])("Cancel ends %s while a file is still opening", async (method, paramsOf) => {
  const { call, view, stalled, status } = await openOnSlowDisk(CAPTIONED);
  const out = temporaryFolder();
  const job = call(method, paramsOf(view, `${out}/t`));
  await stalled();
  await call("stop", {});
  await job;
  await expect.poll(() => status().task, patiently).toBeUndefined();
  expect(status().outcome?.failed).not.toBe(true);
  expect(fs.readdirSync(out)).toEqual([]);
});
