// Another extension in the same host. It logs how long it is kept waiting, and the host's memory.
const fs = require("node:fs");
const { monitorEventLoopDelay } = require("node:perf_hooks");

exports.activate = () => {
  const delay = monitorEventLoopDelay({ resolution: 5 });
  delay.enable();
  setInterval(() => {
    const sample = { at: Date.now(), blockedMs: delay.max / 1e6, bytes: process.memoryUsage.rss() };
    fs.appendFileSync(process.env.PROBE_LOG, `${JSON.stringify(sample)}\n`);
    delay.reset();
  }, 100);
};
