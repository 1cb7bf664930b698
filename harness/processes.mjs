// What the tests and the benchmark need to know of the processes that they started. Linux only.
import fs from "node:fs";

/** A process can end at any moment, and then has nothing to say. */
function ask(read, otherwise) {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

const textOf = (pid, name) => ask(() => fs.readFileSync(`/proc/${pid}/${name}`, "utf8"), "");

/** A process and all that it started. */
export function familyOf(pid) {
  const children = ask(() => fs.readdirSync(`/proc/${pid}/task`), []).flatMap(
    (task) => textOf(pid, `task/${task}/children`).match(/\d+/g) ?? [],
  );
  return [Number(pid), ...children.flatMap(familyOf)];
}

/** Whether it is alive and runs this file of `dist`. */
export const runsBundle = (pid, name) => textOf(pid, "cmdline").includes(`/dist/${name}.js`);

/** Resident memory: `VmRSS` is the present figure and `VmHWM` the highest. */
export function megabytesOf(pid, figure) {
  const kilobytes = new RegExp(`${figure}:\\s+(\\d+)`).exec(textOf(pid, "status"))?.[1] ?? 0;
  return (kilobytes * 1024) / 1e6;
}
