import { spawn } from "node:child_process";
import { once } from "node:events";

const KEPT_OUTPUT = 200_000;

/**
 * Starts a program and waits until its output matches `ready`, giving that match's first group.
 * It has a process group of its own, so that stopping it also stops what it started.
 */
export async function startServer(command, args, ready, options) {
  const server = spawn(command, args, {
    ...options,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(server, "exit");
  const kill = () =>
    server.exitCode === null && server.signalCode === null && process.kill(-server.pid, "SIGKILL");
  process.once("exit", kill);
  let output = "";
  const found = await new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (text) => {
        output = output.slice(-KEPT_OUTPUT) + text;
        const match = ready.exec(output.slice(-text.length - 200));
        if (match) resolve(match[1]);
      });
    }
    exited.then(
      () => reject(new Error(`${command} did not start:\n${output.slice(-4000)}`)),
      reject,
    );
  });
  return {
    found,
    pid: server.pid,
    output: () => output,
    async stop() {
      process.off("exit", kill);
      kill();
      await exited;
    },
  };
}
