import { fork } from "node:child_process";
import { expect, test } from "vitest";
import { createPool, RunnerLost } from "../../../../src/core/base/threads/pool";
import { layOut } from "../../../support/files.mjs";

const root = layOut({
  "runner.cjs": `process.on("message", (job) => {
    if (job === "crash") process.kill(process.pid, "SIGKILL");
    while (job === "hang");
    process.send({ result: job });
  });`,
});

test.each(["crash", "hang"])(
  "a runner that is lost to a %s costs that job alone",
  async (fault) => {
    const pool = createPool({
      size: 1,
      idleMs: 1000,
      timeoutMs: 3000,
      start(onReply, onExit) {
        const child = fork(`${root}/runner.cjs`, { execArgv: [] })
          .on("message", onReply)
          .on("exit", () => onExit("it ended"));
        return {
          send: (job) => child.send(job),
          hold() {},
          stop: async () => child.kill("SIGKILL"),
        };
      },
    });
    const results = await Promise.allSettled(
      ["before", fault, "after"].map((job) => pool.run(job)),
    );
    await pool.close();
    expect(results.map(({ value, reason }) => value ?? reason)).toEqual([
      "before",
      expect.any(RunnerLost),
      "after",
    ]);
  },
);

/** Runners that answer a job only when told to. */
function manualPool() {
  const runners = [];
  const pool = createPool({
    size: 2,
    idleMs: 60_000,
    start(onReply) {
      const runner = {
        send: (job) => (runner.finish = () => onReply({ result: job })),
        hold: (held) => (runner.held = held),
        stop: async () => (runner.stopped = true),
      };
      runners.push(runner);
      return runner;
    },
  });
  return { pool, runners };
}

test("warm runners hold no process, and take the next jobs", async () => {
  const { pool, runners } = manualPool();
  pool.warm();
  pool.warm();
  expect(runners.map(({ held }) => held)).toEqual([false, false]);
  const results = Promise.all([pool.run("a"), pool.run("b")]);
  for (const runner of runners) runner.finish();
  expect([await results, runners.length]).toEqual([["a", "b"], 2]);
  await pool.close();
});

test("stopping the idle runners leaves a busy one to finish", async () => {
  const { pool, runners } = manualPool();
  pool.warm();
  const result = pool.run("a");
  await pool.stopIdle();
  expect(runners.map(({ stopped }) => stopped)).toEqual([undefined, true]);
  runners[0].finish();
  expect(await result).toBe("a");
  await pool.close();
});
