// Drives the built product in Windows Node. The test itself may run on Linux, so a file has two names:
// give `fs` the one from `windowsFolder`, and give the product `windowsPath` of it.
import { spawn } from "node:child_process";
import path from "node:path";
import { PROJECT } from "../../harness/tools.mjs";
import {
  installWindowsNode,
  windowsCommand,
  windowsPath,
  windowsTemporaryRoot,
} from "../../harness/windows.mjs";
import { execute, outputOf } from "./cli.mjs";
import { layOut, temporaryFolder } from "./files.mjs";

export { windowsPath };

/** As `layOut`, on Windows' own drive. */
export function windowsFolder(files = []) {
  installWindowsNode();
  return layOut(files, temporaryFolder(windowsTemporaryRoot()));
}

/** What the `path` column holds for this file on Windows. */
export const windowsRowPath = (file) => `file:/${windowsPath(file).replaceAll("\\", "/")}`;

/** A file of `dist`, as Windows Node names it. */
export const windowsBundle = (name) => windowsPath(path.join(PROJECT, "dist", name));

const through =
  (start) =>
  (args, { env, ...options } = {}) => {
    const command = windowsCommand(args, env);
    return start(command.program, command.args, { ...options, env: command.env });
  };

/** Each takes Node's arguments, then options. `cwd` is a folder as this process names it. */
export const windowsNode = through(execute);
export const windowsNodeOutput = through(outputOf);
export const spawnWindowsNode = through(spawn);

export const windowsCli = (args, options) =>
  windowsNode([windowsBundle("cli.js"), ...args], options);
export const windowsCliOutput = (args, options) =>
  windowsNodeOutput([windowsBundle("cli.js"), ...args], options);
