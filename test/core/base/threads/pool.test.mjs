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
