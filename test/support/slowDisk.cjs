// Preloaded into a process: while the file STALL exists, opening a file under SLOW_FOLDER does not return.
const fs = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");

const { STALL, SLOW_FOLDER } = process.env;
const { openSync } = fs;
const { open } = fs.promises;

/** Each wait adds a byte to STALL, so that a test can see it begin. */
function stalls(path) {
  if (!String(path).startsWith(SLOW_FOLDER) || !fs.existsSync(STALL)) return false;
  fs.appendFileSync(STALL, ".", { flag: fs.constants.O_WRONLY | fs.constants.O_APPEND });
  return true;
}

fs.openSync = (path, ...rest) => {
  if (stalls(path)) {
    while (fs.existsSync(STALL)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }
  return openSync(path, ...rest);
};

fs.promises.open = async (path, ...rest) => {
  if (stalls(path)) {
    while (fs.existsSync(STALL)) await sleep(20);
  }
  return open(path, ...rest);
};
