// Another extension in the same host. It logs how long it is kept waiting, and the host's memory.
const fs = require("node:fs");

const TICK_MS = 5;
const LOG_MS = 100;

/** `queued` is how long this thread has been ready to run while every core was taken. */
function clocks() {
  const [, queuedNs] = fs.readFileSync("/proc/thread-self/schedstat", "latin1").split(" ");
  return { wall: performance.now(), queued: queuedNs / 1e6 };
}

exports.activate = () => {
  let last = clocks();
  let [waitedMs, blockedMs] = [0, 0];
  setInterval(() => {
    const now = clocks();
    waitedMs = Math.max(waitedMs, now.wall - last.wall);
    blockedMs = Math.max(blockedMs, now.wall - last.wall - (now.queued - last.queued));
    last = now;
  }, TICK_MS);
  setInterval(() => {
    const sample = { at: Date.now(), waitedMs, blockedMs, bytes: process.memoryUsage.rss() };
    fs.appendFileSync(process.env.PROBE_LOG, `${JSON.stringify(sample)}\n`);
    waitedMs = blockedMs = 0;
  }, LOG_MS);
};
