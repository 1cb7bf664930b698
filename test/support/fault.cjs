// Preloaded into a command: its Nth change to the disk fails with ENOSPC, or kills it.
const fs = require("node:fs");

const [kind, nth] = process.env.FAULT.split(":");
// The process that makes the last renames is not the one being killed.
delete process.env.NODE_OPTIONS;
let changes = 0;

for (const name of [
  "mkdirSync",
  "writevSync",
  "writeFileSync",
  "renameSync",
  "linkSync",
  "fsyncSync",
]) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (++changes !== Number(nth)) return real(...args);
    fs.writeSync(2, "FAULT\n");
    if (kind === "kill") process.kill(process.pid, "SIGKILL");
    throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  };
}
