import fs from "node:fs";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { RunnerLost } from "../../../src/core/base/threads/pool";
import { read } from "../../../src/core/library";
import { decoders } from "../../../src/core/media/decoders";
import { cli, cliOutput, jsonLines } from "../../support/cli.mjs";
import { layOut, temporaryFolder } from "../../support/files.mjs";
import { quadrants } from "../../support/pictures.mjs";

const FILES = {
  "a.png": await quadrants(96, 64).png().toBuffer(),
  "b.jpg": await quadrants(300, 200).jpeg().toBuffer(),
  "c.jpg": await quadrants(100, 400).jpeg().toBuffer(),
  "d.bin": Buffer.of(0, 1, 2, 0, 255),
};
const WIDTHS = [96, 300, 100, null];
const NOTHING = { channels: null, duration: null, sampleRate: null, pages: null };

const fresh = () => `${temporaryFolder()}/out`;
const open = (root, options = {}, format = "binaryFile") =>
  read.format(format).options(options).load(root);
const widths = async (table) =>
  (await table.select("_media.width").collect()).map(({ width }) => width);
const namesIn = (jobs) =>
  jobs.mock.calls.flatMap(([{ sources }]) => sources.map(({ path }) => path.split("/").at(-1)));

afterEach(() => vi.restoreAllMocks());
afterAll(() => decoders.close());

test.each(["binaryFile", "image"])("a table of the format %s hides _media", async (format) => {
  const table = await open(layOut(FILES), {}, format);
  expect(table.columns).not.toContain("_media");
  const facts = (await table.select("_media").collect()).map(({ _media }) => _media);
  expect(facts[1]).toEqual({
    ...NOTHING,
    type: "image/jpeg",
    width: 300,
    height: 200,
    channels: 3,
  });
  expect(facts[3]).toEqual({ ...NOTHING, type: null, width: null, height: null });
});

test("a header is read once, and only if the other filters keep its row", async () => {
  const jobs = vi.spyOn(decoders, "run");
  const table = await open(layOut(FILES));
  await table.collect();
  await expect(table.where("_media.width<wide").count()).rejects.toThrow("cannot be compared");
  const narrow = table.where("_media.width<224");
  expect(await narrow.where("_metadata.file_name=c.jpg").count()).toBe(1);
  expect(namesIn(jobs)).toEqual(["c.jpg"]);
  expect(await widths(narrow.limit(1).where("length>0"))).toEqual([96]);
  expect(await widths(table)).toEqual(WIDTHS);
  expect(namesIn(jobs).sort()).toEqual(Object.keys(FILES));
});

test("a file that ends its decoder costs its own facts alone", async () => {
  const run = decoders.run;
  vi.spyOn(decoders, "run").mockImplementation(async (job, options) => {
    if (job.sources.some(({ path }) => path.endsWith("b.jpg"))) throw new RunnerLost("it crashed");
    return run(job, options);
  });
  expect(await widths(await open(layOut(FILES)))).toEqual([96, null, 100, null]);
});

test("a file that is gone fails, unless the options leave it out", async () => {
  const root = layOut(FILES);
  const [strict, lenient] = [await open(root), await open(root, { ignoreMissingFiles: true })];
  fs.rmSync(`${root}/b.jpg`);
  await expect(strict.where("_media.width>0").count()).rejects.toThrow(/FILE_NOT_EXIST.*b\.jpg/);
  await expect(widths(strict)).rejects.toThrow("FILE_NOT_EXIST");
  expect(await widths(lenient)).toEqual([96, 100, null]);
  for (const table of [lenient.where("_media.width>0"), lenient.select("path", "_media")]) {
    const { skipped } = await table.write.parquet(fresh());
    expect(skipped.map(({ cause }) => cause)).toEqual(["it no longer exists"]);
  }
});

test("a file that has changed since the listing is read as it is now", async () => {
  const root = layOut(FILES);
  const table = await open(root);
  fs.writeFileSync(`${root}/d.bin`, FILES["b.jpg"]);
  expect(await widths(table)).toEqual([96, 300, 100, 300]);
});

test.each(["parquet", "delta"])(
  "%s keeps exported facts, and finds those of its content",
  async (as) => {
    const [root, kept, plain] = [layOut(FILES), fresh(), fresh()];
    const save = (to, ...flags) => cliOutput(["export", root, "--to", to, "--as", as, ...flags]);
    await save(kept, "--select", "path,_media,_media.type", "--partition-by", "type");
    const stored = await open(kept, {}, as);
    expect(stored.columns).toEqual(["path", "_media", "type"]);
    expect(await widths(stored.where("type=image/jpeg"))).toEqual([300, 100]);
    expect(await stored.where("_media.width<224").code("python")).toContain("_media.width");
    await save(plain);
    expect(await widths(await open(plain, {}, as))).toEqual(WIDTHS);
  },
);

test("facts reach a part that a thread writes", async () => {
  const [root, to] = [layOut(FILES), fresh()];
  fs.truncateSync(`${root}/b.jpg`, 60 << 20);
  await cliOutput(["export", root, "--to", to, "--select", "content,_media.width"]);
  const rows = await (await open(to, {}, "parquet")).select("width").collect();
  expect(rows.map(({ width }) => width)).toEqual(WIDTHS);
});

test("a Hugging Face export of an image table keeps the facts that were selected", async () => {
  const to = fresh();
  const flags = ["--format", "image", "--where", "_media.width<224", "--select", "*,_media"];
  await cliOutput(["export", layOut(FILES), "--to", to, "--as", "huggingface", ...flags]);
  const out = await cliOutput(["rows", to, "--format", "parquet", "--select", "_media.height"]);
  expect(jsonLines(out)).toEqual([{ height: 64 }, { height: 400 }]);
});

test.each([
  ["code", "--where", "_media.width<224"],
  ["code", "--select", "_MEDIA.*"],
  ["count", "--where", "_media.width<224", "--remote", "sc://127.0.0.1:1"],
])("Spark is not asked for it: %s %s %s", async (command, ...flags) => {
  const { status, out, err } = await cli([command, layOut(FILES), ...flags]);
  expect([status, out]).toEqual([1, ""]);
  expect(err).toMatch(/Spark has no column _media/i);
});
