import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { PROJECT } from "../../harness/tools.mjs";
import { temporaryFolder } from "./files.mjs";

export const CLI = path.join(PROJECT, "dist/cli.js");

export function execute(program, args, { env, ...options } = {}) {
  return new Promise((resolve) => {
    execFile(
      program,
      args,
      { maxBuffer: 1 << 30, env: { ...process.env, ...env }, ...options },
      (error, out, err) => resolve({ status: error ? (error.code ?? error.signal) : 0, out, err }),
    );
  });
}

/** For a command that has to succeed. Gives its output. */
export async function outputOf(program, args, options) {
  const { status, out, err } = await execute(program, args, options);
  if (status !== 0)
    throw new Error(
      `${path.basename(program)} ${args.join(" ")} ended with ${status}:\n${out.slice(-2000)}${err.slice(-4000)}`,
    );
  return out;
}

export const cli = (args, options) => execute(process.execPath, [CLI, ...args], options);
export const cliOutput = (args, options) => outputOf(process.execPath, [CLI, ...args], options);
export const jsonLines = (out) =>
  out
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

let openCopy;

/** Root may read anything, so then the command runs as nobody. */
export function cliWithoutPrivileges(args) {
  if (process.getuid() !== 0) return cli(args);
  if (!openCopy) {
    fs.chmodSync((openCopy = temporaryFolder()), 0o755);
    fs.cpSync(path.dirname(CLI), openCopy, { recursive: true });
    fs.writeFileSync(
      `${openCopy}/drop.cjs`,
      "if (process.getuid() === 0) { process.setgid(65534); process.setuid(65534); }",
    );
  }
  return execute(
    process.execPath,
    ["--require", `${openCopy}/drop.cjs`, `${openCopy}/cli.js`, ...args],
    { cwd: openCopy },
  );
}
