// Small files are inspected in batches, which must change no result.
import fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { RunnerLost } from "../../../src/core/base/threads/pool";
import { read } from "../../../src/core/library";
import { decoders } from "../../../src/core/media/decoders";
import { scene } from "../../support/copies.mjs";
import { layOut } from "../../support/files.mjs";

const COUNT = 120;
const nameOf = (i) => `${String(i).padStart(3, "0")}.jpg`;
const photo = await scene(1);
// A different tail makes each no copy of the others.
const files = Object.fromEntries(
  Array.from({ length: COUNT }, (_, i) => [nameOf(i), Buffer.concat([photo, Buffer.alloc(i, 1)])]),
);
files[nameOf(70)] = photo.subarray(0, photo.length >> 1);
const run = decoders.run;

afterEach(() => vi.restoreAllMocks());

async function check(root, before = () => {}) {
  const table = await read.format("binaryFile").load(root);
  await table.count();
  before();
  const findings = await table.check();
  return findings.map(({ path, problem }) => `${path.slice(-7)} ${problem}`);
}

test("many files share a job, and one that is gone is named", async () => {
  const root = layOut(files);
  const jobs = vi.spyOn(decoders, "run");
  const found = await check(root, () => fs.rmSync(`${root}/${nameOf(90)}`));
  expect(found).toEqual(["070.jpg corrupt", "090.jpg unreadable"]);
  expect(jobs.mock.calls.some(([job]) => job.files?.length > 1)).toBe(true);
});

test("a picture that crashes its decoder costs no other of its batch", async () => {
  vi.spyOn(decoders, "run").mockImplementation(async (job, options) => {
    const paths = (job.files ?? [job.source]).map(({ path }) => path);
    if (paths.some((path) => path.endsWith(nameOf(69)))) throw new RunnerLost("it crashed");
    return run(job, options);
  });
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  expect(await check(layOut(files))).toEqual(["070.jpg corrupt"]);
  expect(String(warn.mock.calls[0][0])).toContain("JPEG image that cannot be decoded here (1)");
});

test("the rest of a batch that ran out of time is still inspected", async () => {
  vi.spyOn(decoders, "run").mockImplementation(async (job, options) => {
    if (job.files?.length > 3)
      return { ...(await run({ ...job, files: job.files.slice(0, 1) }, options)), inTime: false };
    return run(job, options);
  });
  const cut = Object.entries(files).map(([name, bytes], i) => [name, bytes.subarray(0, 900 + i)]);
  const found = await check(layOut(Object.fromEntries(cut)));
  expect(found).toEqual(Object.keys(files).map((name) => `${name} corrupt`));
});
