// Runs the unit tests in Windows Node under Wine. Its arguments go to vitest.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { installOnce, PROJECT, unpack } from "../harness/tools.mjs";
import { installWindowsNode, windowsCommand, windowsPath } from "../harness/windows.mjs";

const NATIVE_PARTS = [
  "@esbuild/win32-x64",
  "@rolldown/binding-win32-x64-msvc",
  "@img/sharp-win32-x64",
];

/** The checkout's own are Linux builds. These have the same versions, and Node finds them by NODE_PATH. */
function installNativeParts() {
  const { packages } = JSON.parse(fs.readFileSync(path.join(PROJECT, "package-lock.json"), "utf8"));
  const specOf = (name) => `${name}@${packages[`node_modules/${name}`].version}`;
  return installOnce("windows-modules", NATIVE_PARTS.map(specOf).join(" "), (folder) => {
    for (const name of NATIVE_PARTS) unpack(specOf(name), path.join(folder, name));
  });
}

installWindowsNode();
const vitest = windowsPath(path.join(PROJECT, "node_modules/vitest/vitest.mjs"));
const { program, args, env } = windowsCommand(
  [vitest, "run", "--project", "unit", ...process.argv.slice(2)],
  { NODE_PATH: windowsPath(installNativeParts()), VITEST_MAX_WORKERS: "1" },
);
process.exitCode = spawnSync(program, args, { cwd: PROJECT, env, stdio: "inherit" }).status ?? 1;
