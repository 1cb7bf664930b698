import { afterEach, expect, test, vi } from "vitest";
import { createPool, RunnerLost } from "../../../src/core/base/threads/pool";

afterEach(() => vi.useRealTimers());

/** Runs a job that reports progress every 40 s, and ends after `steps` of them. */
async function runSlowly(steps, options) {
  vi.useFakeTimers();
  const start = (onReply) => ({
    send() {
      for (let step = 1; step <= steps; step++)
        setTimeout(onReply, step * 40_000, step < steps ? { progress: step } : { result: "done" });
    },
    hold() {},
    async stop() {},
  });
  const pool = createPool({ size: 1, idleMs: 1000, timeoutMs: 60_000, start });
  const outcome = pool.run({}, options).catch((error) => error);
  await vi.runAllTimersAsync();
  return outcome;
}

test("only a patient job outlives the time limit by making progress", async () => {
  expect(await runSlowly(5, { patient: true })).toBe("done");
  expect(await runSlowly(5, {})).toBeInstanceOf(RunnerLost);
});
