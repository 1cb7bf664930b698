// Cuts a sample of each kind at many places, and holds Check Files against independent readers.
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { findProgram, installOnce, needSystemPackages, run } from "../../harness/tools.mjs";
import { read } from "../../src/core/library";
import { outputOf } from "../support/cli.mjs";
import { temporaryFolder } from "../support/files.mjs";

const SEED = process.env.SEED ?? "1";
const READERS = ["numpy", "pillow", "pillow-heif", "pydicom", "pypdf"];
const SCRIPT = fileURLToPath(new URL("support/damage.py", import.meta.url));

function pythonWithReaders() {
  needSystemPackages(findProgram("ffmpeg"), "ffmpeg");
  const folder = installOnce("readers", READERS.join(" "), (folder) => {
    run("python3", ["-m", "venv", folder]);
    run(path.join(folder, "bin/pip"), ["install", "--quiet", ...READERS]);
  });
  return path.join(folder, "bin/python");
}

const folder = temporaryFolder();

test("a cut that another reader notices is a finding, and a whole file is none", async () => {
  const verdicts = JSON.parse(await outputOf(pythonWithReaders(), [SCRIPT, folder, SEED]));
  const named = (wanted) => Object.keys(verdicts).filter((name) => verdicts[name] === wanted);
  const findings = await (await read.load(folder)).check();
  const faulty = new Set(
    findings
      .filter(({ problem }) => !problem.endsWith("duplicate"))
      .map((finding) => path.basename(finding.path)),
  );

  expect(named("cut").length).toBeGreaterThan(1000);
  expect({
    alarms: named("whole").filter((name) => faulty.has(name)),
    missed: named("cut").filter((name) => !faulty.has(name)),
  }).toEqual({ alarms: [], missed: [] });
}, 300_000);
