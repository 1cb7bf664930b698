import fs from "node:fs";
import path from "node:path";
import { runTests } from "@vscode/test-electron";
import { expect, test } from "vitest";
import { startCodeServer, workbenchUrl } from "../../harness/editor.mjs";
import { cachePath, findProgram, PROJECT } from "../../harness/tools.mjs";
import { launchBrowser } from "../../harness/workbench.mjs";
import { execute } from "../support/cli.mjs";
import { layOut, temporaryFolder } from "../support/files.mjs";

const SUITE = path.join(PROJECT, "test/e2e/host-suite.cjs");
const DOWNLOAD = `require("@vscode/test-electron").downloadAndUnzipVSCode({ version: "1.100.3", cachePath: process.argv[1], reporter: { report() {}, error() {} } }).then(console.log)`;

/** The executable, or why there is none. It downloads in a process of its own, which a timeout can end. */
async function desktopEditor() {
  if (process.platform === "linux" && !process.env.DISPLAY)
    return { why: `there is no display${findProgram("xvfb-run") ? "; try xvfb-run" : ""}` };
  const { status, out, err } = await execute(
    process.execPath,
    ["-e", DOWNLOAD, cachePath("vscode")],
    { cwd: PROJECT, timeout: 240_000 },
  );
  return status
    ? { why: `it could not be downloaded (${/.*Error.*/.exec(err)?.[0] ?? status})` }
    : { executable: out.trim().split("\n").at(-1) };
}

async function runInCodeServer(workspace, done) {
  const [server, browser] = [
    await startCodeServer({ profile: temporaryFolder() }),
    await launchBrowser(),
  ];
  try {
    const paths = { extensionDevelopmentPath: path.resolve(PROJECT), extensionTestsPath: SUITE };
    await (await browser.newPage()).goto(workbenchUrl(server, workspace, paths));
    await expect.poll(done, { timeout: 90_000 }).toBe(true);
  } finally {
    await browser.close();
    await server.stop();
  }
}

test("the suite inside the extension host passes", { timeout: 900_000 }, async () => {
  const settings = JSON.stringify({
    "binaryFile.pathGlobFilter": "*.txt",
    "binaryFile.s3.endpoint": "http://127.0.0.1:1",
  });
  const workspace = layOut([
    "pets/label=cat/a.txt",
    "one.txt",
    { path: ".vscode/settings.json", text: settings },
  ]);
  const resultFile = `${workspace}/results.json`;
  const { executable, why } = await desktopEditor();
  if (executable) {
    const launchArgs = [
      workspace,
      "--disable-extensions",
      "--user-data-dir",
      temporaryFolder(),
      "--extensions-dir",
      temporaryFolder(),
    ];
    await runTests({
      vscodeExecutablePath: executable,
      extensionDevelopmentPath: PROJECT,
      extensionTestsPath: SUITE,
      launchArgs,
    });
  } else {
    console.log(`Using code-server, not desktop VS Code: ${why}.`);
    await runInCodeServer(workspace, () => fs.existsSync(resultFile)).catch((cause) => {
      throw new Error(
        `No VS Code could run the suite. Desktop: ${why}. code-server: ${cause.message}`,
        { cause },
      );
    });
  }
  const results = Object.entries(JSON.parse(fs.readFileSync(resultFile, "utf8")));
  expect([results.length, results.filter(([, result]) => result !== "passed")]).toEqual([5, []]);
});
