// Runs unit tests on Node 22, which current VS Code has. Its arguments go to vitest, in place of the usual choice.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { installOnce, PROJECT, unpack } from "../harness/tools.mjs";

const NODE = `node-linux-${process.arch}@22.24.0`;

/** Between them these start every bundle: the command, its threads, the decoders and the panel's process. */
const USUAL = [
  "test/cli/cli",
  "test/programs/",
  "test/project/docs",
  "test/project/lazyLibraries",
  "test/project/storedExports",
  "test/core/export/modes",
  "test/core/dataset/archives",
  "test/session/session",
  "test/session/archives",
  "test/session/content/",
];

if (process.platform !== "linux")
  throw new Error("This fetches a Linux build. Install Node 22, and run npm run test:unit.");
const node = path.join(
  installOnce("node22", NODE, (folder) => unpack(NODE, folder)),
  "bin/node",
);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const args = ["node_modules/vitest/vitest.mjs", "run", "--project", "unit", ...chosen];
process.exitCode = spawnSync(node, args, { cwd: PROJECT, stdio: "inherit" }).status ?? 1;
