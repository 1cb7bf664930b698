import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { status } from "@grpc/grpc-js";
import { afterEach, describe, expect, test, vi } from "vitest";
import { failing, retryLater, SETTINGS, sparkError, startSpark } from "./fakeSpark.mjs";

const READ = { root: {} };
const WRITE = { command: { write: {} } };
const UNAVAILABLE = { code: status.UNAVAILABLE, details: "The cluster is starting." };
const UNKNOWN = /was not repeated.*Look at the destination/;
const hang = () => {};

afterEach(() => vi.unstubAllEnvs());

/** Gives the batches' numbers. `midway` is called when the second has arrived. */
async function run(session, plan, midway, signal) {
  const batches = [];
  for await (const { arrowBatch } of session.execute(plan, signal)) {
    batches.push(arrowBatch.rowCount);
    if (arrowBatch.rowCount === 2) midway?.();
  }
  return batches;
}

describe.each([
  ["a read", READ],
  ["a write", WRITE],
])("%s runs once and gives each batch once", (_, plan) => {
  async function expectWhole(spark, midway, options) {
    expect(await run(spark.connect("", options), plan, midway)).toEqual([1, 2, 3]);
    expect(spark.jobs).toEqual([SETTINGS]);
    expect(spark.asked("Interrupt")).toEqual([]);
  }

  test("when the connection is cut", async () => {
    const spark = Object.assign(await startSpark(), { midway: hang });
    await expectWhole(spark, spark.relay.cut);
  });

  test("when the connection falls silent", async () => {
    const spark = Object.assign(await startSpark(), { midway: hang });
    const timings = { heartbeatMs: 50, heartbeatTimeoutMs: 500 };
    await expectWhole(spark, spark.relay.silence, { timings });
  });

  test("when the network is away for a while, which it says once", async () => {
    const spark = Object.assign(await startSpark(), { midway: hang });
    const onWait = vi.fn(() => (spark.relay.refusing = false));
    await expectWhole(spark, () => Object.assign(spark.relay, { refusing: true }).cut(), {
      onWait,
    });
    expect(onWait.mock.calls).toEqual([[expect.stringMatching(/^Waiting for the cluster/)]]);
  });

  test.each([
    ["ends the stream early", (call) => call.end()],
    ["drops the cursor", (call) => call.emit("error", sparkError("INVALID_CURSOR.DISCONNECTED"))],
  ])("when the server %s", async (_, midway) => {
    await expectWhole(Object.assign(await startSpark(), { midway }));
  });

  test("when its request never arrived", async () => {
    const spark = await startSpark();
    spark.before.ExecutePlan = failing(1, UNAVAILABLE);
    await expectWhole(spark);
    expect(new Set(spark.asked("ExecutePlan").map((each) => each.operationId)).size).toBe(1);
  });

  describe.each(["timeOut", "restart"])("in a new session, after a %s", (loss) => {
    test.each([false, true])("on Spark 3: %s", async (old) => {
      const spark = await startSpark({ old });
      const session = spark.connect();
      await session.version();
      spark[loss]();
      expect(await run(session, plan)).toEqual([1, 2, 3]);
      expect(spark.jobs).toEqual([SETTINGS]);
    });
  });
});

test("a slow job keeps its connection while the server answers heartbeats", async () => {
  const spark = await startSpark();
  spark.before.AnalyzePlan = () => vi.waitUntil(() => spark.asked("Config").length > 3, 30_000);
  expect(await spark.connect("", { timings: { heartbeatMs: 10 } }).version()).toBe("4.2.0");
  expect([spark.relay.connections, spark.asked("AnalyzePlan").length]).toEqual([1, 1]);
});

test("what has arrived is released, and at the end all", async () => {
  const spark = await startSpark();
  await run(spark.connect(), READ);
  await expect.poll(() => spark.asked("ReleaseExecute").at(-1)?.all).toEqual({});
  expect(spark.asked("ReleaseExecute")[0].until).toEqual({ responseId: "1" });
});

test("Spark 3.4, which cannot reattach, still answers", async () => {
  const spark = Object.assign(await startSpark({ old: true }), { midway: (call) => call.end() });
  spark.before.ReattachExecute = failing(1, { code: status.UNIMPLEMENTED, details: "No." });
  expect(await run(spark.connect(), READ)).toEqual([1, 2]);
});

test("requests that find the session gone share one new session", async () => {
  const spark = await startSpark();
  const session = spark.connect();
  await session.version();
  spark.timeOut();
  await Promise.all([session.version(), session.version(), run(session, READ)]);
  expect(spark.sessions.size).toBe(1);
});

describe("a job that the server has lost", () => {
  test.each([
    ["timeOut", false],
    ["restart", false],
    ["restart", true],
  ])("is no success, and is not repeated: %s, on Spark 3: %s", async (loss, old) => {
    for (const [plan, message] of [
      [WRITE, UNKNOWN],
      [READ, /INVALID_HANDLE/],
    ]) {
      const spark = Object.assign(await startSpark({ old }), { midway: hang });
      const lose = () => [spark[loss](), spark.relay.cut()];
      await expect(run(spark.connect(), plan, lose)).rejects.toThrow(message);
      expect(spark.jobs).toHaveLength(1);
    }
  });

  test.each([false, true])(
    "is not sent again if it writes, though unanswered; Spark 3: %s",
    async (old) => {
      const spark = await startSpark({ old });
      spark.before.ExecutePlan = () => {
        spark.restart();
        throw UNAVAILABLE;
      };
      await expect(run(spark.connect(), WRITE)).rejects.toThrow(UNKNOWN);
      expect(spark.asked("ExecutePlan")).toHaveLength(1);
    },
  );
});

describe("a write says that it may go on", () => {
  test("when the network stays away", async () => {
    const spark = Object.assign(await startSpark(), { midway: hang });
    const session = spark.connect("", { timings: { writePatienceMs: 50, leavingMs: 50 } });
    const leave = () => Object.assign(spark.relay, { refusing: true }).cut();
    await expect(run(session, WRITE, leave)).rejects.toThrow(/^Cannot reach[^]*was not repeated/);
  });

  test("when its token runs out", async () => {
    const spark = Object.assign(await startSpark(), { midway: (call) => call.end() });
    spark.before.ReattachExecute = failing(1, { code: status.UNAUTHENTICATED, details: "Old" });
    await expect(run(spark.connect(";token=abc"), WRITE)).rejects.toThrow(UNKNOWN);
  });

  test("when Cancel does not reach the cluster", async () => {
    const spark = Object.assign(await startSpark(), { midway: hang });
    spark.before.Interrupt = failing(Infinity, UNAVAILABLE);
    const session = spark.connect("", { timings: { leavingMs: 50 } });
    const cancel = new AbortController();
    await expect(run(session, WRITE, () => cancel.abort(), cancel.signal)).rejects.toThrow(
      /could not be told to stop/,
    );
  });
});

test("Cancel interrupts the job over a new connection", async () => {
  const spark = Object.assign(await startSpark(), { midway: hang });
  const cancel = new AbortController();
  const leave = () => [spark.relay.cut(), cancel.abort()];
  await expect(run(spark.connect(), WRITE, leave, cancel.signal)).rejects.toMatchObject({
    name: "AbortError",
  });
  expect(spark.asked("Interrupt")[0].operationId).toBe(spark.asked("ExecutePlan")[0].operationId);
});

test("a job's own failure is final", async () => {
  const midway = (call) => call.emit("error", sparkError("TASK_WRITE_FAILED"));
  const spark = Object.assign(await startSpark(), { midway });
  await expect(run(spark.connect(), WRITE)).rejects.toThrow(/^\[TASK_WRITE_FAILED\] No\.$/);
  expect(spark.asked("ReattachExecute")).toEqual([]);
});

describe("the first request", () => {
  test.each([UNAVAILABLE, retryLater({ nanos: 1e6 })])(
    "waits when told: $details",
    async (error) => {
      const spark = await startSpark();
      spark.before.Config = failing(3, error);
      expect(await spark.connect().version()).toBe("4.2.0");
    },
  );

  test("waits as long as the server asks, until Cancel", async () => {
    const spark = await startSpark();
    spark.before.Config = failing(1, retryLater({ seconds: 500 }));
    const cancel = new AbortController();
    const version = spark.connect().version(cancel.signal);
    await expect.poll(() => spark.requests).toHaveLength(1);
    await sleep(50);
    cancel.abort();
    await expect(version).rejects.toMatchObject({ name: "AbortError" });
    expect(spark.requests).toHaveLength(1);
  });

  test("is not repeated at a wrong address", async () => {
    const spark = await startSpark();
    spark.relay.refusing = true;
    const onWait = vi.fn();
    await expect(spark.connect("", { onWait }).version()).rejects.toThrow(
      /^Cannot reach.*without TLS/,
    );
    expect(onWait).not.toHaveBeenCalled();
  });

  test("fails if nothing ever answers", async () => {
    const spark = await startSpark();
    spark.before.Config = () => "drop";
    const timings = { startPatienceMs: 50 };
    await expect(spark.connect("", { timings }).version()).rejects.toThrow(/does not answer/);
  });
});

describe("session_id", () => {
  const id = randomUUID();
  const theirs = { "spark.sql.session.timeZone": "America/Lima", "fs.s3a.endpoint": "store" };

  test.each([false, true])(
    "uses that session's settings and leaves them; Spark 3: %s",
    async (old) => {
      const spark = await startSpark({ old });
      spark.sessions.set(`owner/${id}`, { settings: { ...theirs } });
      vi.stubEnv("SPARK_USER", undefined).stubEnv("USER", "owner");
      const session = spark.connect(`;session_id=${id}`);
      await run(session, READ);
      await session.close();
      expect(spark.jobs).toEqual([{ ...theirs, ...SETTINGS }]);
      expect([...spark.sessions]).toEqual([[`owner/${id}`, { settings: theirs }]]);
    },
  );

  test.each([
    [";user_id=given", "spark", "given"],
    ["", "spark", "spark"],
    ["", undefined, undefined],
  ])("goes with pyspark's user: %s, SPARK_USER=%s", async (parameter, sparkUser, expected) => {
    const spark = await startSpark();
    vi.stubEnv("SPARK_USER", sparkUser).stubEnv("USER", undefined);
    await spark.connect(`;session_id=${id}${parameter}`).version();
    expect(spark.requests[0].user.userId).toBe(expected);
  });

  test.each(["timeOut", "restart"])(
    "is not replaced by an empty session after a %s",
    async (loss) => {
      const spark = await startSpark();
      const session = spark.connect(`;session_id=${id}`);
      await session.version();
      spark[loss]();
      await expect(run(session, READ)).rejects.toThrow(new RegExp(`session ${id} .* has ended`));
    },
  );
});

test("Databricks is told the session, unless it is told a cluster", async () => {
  const spark = await startSpark();
  async function lastRequest(parameters) {
    await spark.connect(parameters).version();
    const { sessionId, headers } = spark.requests.at(-1);
    return { sessionId, header: headers["x-databricks-session-id"] };
  }
  const { sessionId, header } = await lastRequest("");
  expect(header).toBe(sessionId);
  expect((await lastRequest(";x-databricks-session-id=mine")).header).toBe("mine");
  expect((await lastRequest(";x-databricks-cluster-id=7")).header).toBeUndefined();
});

test("user_agent names the client", async () => {
  const spark = await startSpark();
  vi.stubEnv("SPARK_CONNECT_USER_AGENT", "usual");
  await spark.connect(";user_agent=my%20tool").version();
  await spark.connect().version();
  expect(spark.asked("AnalyzePlan").map(({ client }) => client)).toEqual([
    "my tool binary-file-explorer",
    "usual binary-file-explorer",
  ]);
});

test.each([
  ['"s3"', true],
  ['"gs"', false],
])("a missing file system for %s has the hint s3a://: %s", async (scheme, hinted) => {
  const spark = await startSpark();
  const details = `No FileSystem for scheme ${scheme}`;
  spark.before.AnalyzePlan = failing(1, { code: status.INTERNAL, details });
  const { message } = await spark
    .connect()
    .schemaOf({})
    .catch((error) => error);
  expect([message.startsWith(details), message.includes("s3a://")]).toEqual([true, hinted]);
});
