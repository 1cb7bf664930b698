// Opens the sample datasets in VS Code, with the extension loaded.
import { spawn } from "node:child_process";
import path from "node:path";
import { startCodeServer, workbenchUrl } from "../harness/editor.mjs";
import { writeLabelledSample, writeSamples } from "../harness/samples.mjs";
import { cachePath, findProgram, PROJECT, run, VSIX } from "../harness/tools.mjs";

const workspace = path.join(PROJECT, ".samples");
const HINT =
  "Right-click the folder scenery (class folders and a label file) or landscapes (partitions), and choose Open as Binary File Table.";
const desktop = findProgram("code");

await writeSamples(workspace);
await writeLabelledSample(workspace);
run(process.execPath, [path.join(PROJECT, "scripts", desktop ? "build.mjs" : "package.mjs")]);
if (desktop) {
  const windows = process.platform === "win32";
  const [command, ...args] = [
    desktop,
    "--new-window",
    `--extensionDevelopmentPath=${PROJECT}`,
    workspace,
  ].map((word) => (windows ? `"${word}"` : word));
  spawn(command, args, { shell: windows, stdio: "inherit" });
  console.log(HINT);
} else {
  const server = await startCodeServer({ profile: cachePath("start-profile"), vsix: VSIX });
  console.log(`VS Code is at ${workbenchUrl(server, workspace)}\n${HINT}\nCtrl+C stops it.`);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, server.stop);
}
