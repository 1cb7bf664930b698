import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { read } from "../../../../src/core/library";
import { onWaiting } from "../../../../src/core/storage/port/waiting";
import { createS3Storage } from "../../../../src/core/storage/s3/storage";
import { cli } from "../../../support/cli.mjs";
import { layOut, temporaryFolder } from "../../../support/files.mjs";
import { openSession } from "../../../support/session.mjs";
import { refusal, RESET, setVariables, silence, startS3 } from "./fakeS3.mjs";

const THROTTLED = refusal(503, "SlowDown");
const keysUpTo = (count) => Array.from({ length: count }, (_, i) => `d/${i}`);
const filesOf = (keys) => keys.map((key) => ({ path: `s3://b/${key}`, size: 0, time: 0 }));

/** A pause takes no real time. Those that overlap count once. */
function quickClock() {
  let time = 0;
  return {
    now: () => time,
    async sleep(ms) {
      const end = time + ms;
      await new Promise(setImmediate);
      time = Math.max(time, end);
    },
  };
}

test("the library warns that it waits", async () => {
  const s3 = await startS3(["a"]);
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const clock = quickClock();
  s3.fault = () => clock.now() < 5000 && RESET;
  await createS3Storage({}, clock).list("s3://b/");
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/^Waiting for S3/), "BinaryFileWarning"],
  ]);
});

test.each([
  ["the connection broke", RESET],
  ["it is throttling the requests", THROTTLED],
  ["it answers HTTP 502", { status: 502, body: "<html>Bad gateway" }],
])("parallel reads ride out 100 seconds in which %s", async (cause, fault) => {
  const keys = keysUpTo(12);
  const s3 = await startS3(keys);
  const said = [];
  onWaiting((message) => said.push(message));
  const clock = quickClock();
  s3.fault = () => clock.now() < 100_000 && fault;
  const contents = await createS3Storage({}, clock).readFiles(filesOf(keys));
  expect(contents.map(({ bytes }) => Buffer.from(bytes).toString())).toEqual(keys);
  expect(said).toEqual([expect.stringContaining(`Waiting for S3: ${cause}`), undefined]);
});

test("a failure that lasts ends with its cause, and the next request starts afresh", async () => {
  const s3 = await startS3(["a"], { fault: () => RESET });
  const clock = quickClock();
  const storage = createS3Storage({}, clock);
  await expect(storage.list("s3://b/")).rejects.toThrow("the connection kept failing");
  expect(Math.floor(clock.now() / 60_000)).toBe(2);
  s3.fault = () => clock.now() < 200_000 && RESET;
  expect((await storage.list("s3://b/")).names).toBe("a");
});

test.each([
  [false, 0],
  [true, 120],
])("a closed port that has answered before (%s) gets about %i seconds", async (known, seconds) => {
  const s3 = await startS3();
  if (known) await createS3Storage({}).list("s3://b/");
  await once(s3.server.close(), "close");
  const clock = quickClock();
  await expect(createS3Storage({}, clock).list("s3://b/")).rejects.toThrow(/cannot be reached/);
  expect(Math.floor(clock.now() / 10_000) * 10).toBe(seconds);
});

test("time in the queue is no timeout", async () => {
  const keys = keysUpTo(96);
  const s3 = await startS3(keys);
  setVariables({ AWS_MAX_ATTEMPTS: "1" });
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const full = new Promise((resolve) => {
    s3.fault = () => {
      if (s3.requests.length === 64) resolve();
      return released;
    };
  });
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const storage = createS3Storage({});
  const reading = Promise.all(filesOf(keys).map((file) => storage.readFiles([file])));
  await full;
  vi.advanceTimersByTime(50_000);
  release();
  expect((await reading).map(([{ bytes }]) => Buffer.from(bytes).toString())).toEqual(keys);
});

test("the command says that it waits, and goes on", async () => {
  const s3 = await startS3(["a"], { fault: () => s3.requests.length <= 5 && THROTTLED });
  expect(await cli(["count", "s3://b"])).toMatchObject({
    status: 0,
    out: "1\n",
    err: expect.stringMatching(/^Note: Waiting for S3: it is throttling[^\n]*\n$/),
  });
});

test("the panel says that it waits, and Cancel ends the export", async () => {
  const s3 = await startS3(["a.txt"]);
  const session = await openSession("s3://b");
  const { id } = await session.view();
  s3.fault = () => RESET;
  const target = { path: `${temporaryFolder()}/t`, format: "parquet", mode: "error" };
  const request = { view: id, selection: [], scope: "all", target };
  const exporting = session.call("runExport", request);
  await expect.poll(() => session.status().waiting, { timeout: 60_000 }).toMatch(/^Waiting for S3/);
  await session.call("stop");
  expect((await exporting).outcome.message).toMatch(/^The export was cancelled/);
  expect(session.status().waiting).toBeUndefined();
  s3.fault = undefined;
  expect((await session.call("runExport", request)).summary.written.rows).toBe(1);
});

/** Cancels when a request matches, and never answers that one. */
function cancelAt(s3, pattern, reply = silence) {
  const controller = new AbortController();
  s3.fault = ({ line }) => {
    if (!pattern.test(line)) return undefined;
    controller.abort();
    return reply();
  };
  return { signal: controller.signal };
}

test("an action's own signal ends a silent read and a silent upload", async () => {
  const s3 = await startS3(["a"]);
  const table = await read.load("s3://b/a");
  const cancelled = { name: "AbortError" };
  await expect(table.collect(cancelAt(s3, /^GET/))).rejects.toMatchObject(cancelled);
  const saving = table.write.save("s3://b/t", cancelAt(s3, /^PUT/));
  await expect(saving).rejects.toMatchObject(cancelled);
  expect([s3.uploads.size, [...s3.objects.keys()]]).toEqual([0, ["a"]]);
});

test("a commit that is cancelled unanswered is not called undone, and keeps its files", async () => {
  const s3 = await startS3();
  const table = await read.load(layOut(["a"]));
  const options = cancelAt(s3, /^PUT.*_delta_log/, () => RESET);
  await expect(table.write.format("delta").save("s3://b/t", options)).rejects.toThrow(
    /cancelled.*may have done it all the same/,
  );
  expect([...s3.objects.keys()]).toEqual([expect.stringMatching(/^t\/part-/)]);
});
