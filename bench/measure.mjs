// The time and peak memory of a whole process. Linux only.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { familyOf, megabytesOf } from "../harness/processes.mjs";

const SAMPLE_MS = 200;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const familyMemory = (pid) =>
  familyOf(pid).reduce((sum, each) => sum + megabytesOf(each, "VmRSS"), 0);

/** GNU time knows the exact peak of one process; sampling finds that of several together. */
export async function measure(command, options) {
  const started = performance.now();
  const child = spawn("time", ["-f", "\n%M", ...command], {
    ...options,
    stdio: ["ignore", "pipe", "pipe"],
  });
  let sampled = 0;
  const timer = setInterval(
    () => (sampled = Math.max(sampled, familyMemory(child.pid))),
    SAMPLE_MS,
  );
  const [out, err, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "exit"),
  ]);
  const seconds = (performance.now() - started) / 1000;
  clearInterval(timer);
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${err.slice(-3000)}`);
  const kilobytes = Number(/\d+(?=\s*$)/.exec(err)[0]);
  return { seconds, megabytes: Math.max(sampled, (kilobytes * 1024) / 1e6), out: out.trim() };
}
