// npm run bench:near -- PHOTOS [FOLDER...] compares `check --near` with its peers, and prints Markdown.
// PHOTOS holds JPEGs, of which altered copies are made. Each other folder is taken as it is.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { PROJECT, run } from "../../harness/tools.mjs";
import { picturePython } from "./python.mjs";

const here = (name) => path.join(PROJECT, "bench/near", name);
const python = picturePython();

const COMMANDS = {
  binaryfile: [
    process.execPath,
    path.join(PROJECT, "dist/cli.js"),
    "check",
    "--near",
    "--json",
    "--recursive",
  ],
  imagehash: [python, here("peers.py"), "imagehash"],
  CleanVision: [python, here("peers.py"), "CleanVision"],
};

/** Each copy that the tool names, with the picture that it is a copy of. */
function findPairs([program, ...args], folder) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, [...args, folder], {
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  if (status !== 0 && status !== 3) throw new Error(stderr);
  const lines = stdout.split("\n").filter(Boolean);
  const pairs = lines.map((line) => JSON.parse(line)).filter(({ of }) => of);
  return { pairs, seconds: ((performance.now() - started) / 1000).toFixed(1) };
}

function largestGroup(pairs) {
  const earlier = new Map(pairs.map(({ path, of }) => [path, of]));
  const sizes = new Map();
  for (let first of earlier.values()) {
    while (earlier.has(first)) first = earlier.get(first);
    sizes.set(first, (sizes.get(first) ?? 1) + 1);
  }
  return Math.max(0, ...sizes.values());
}

const [photos, ...others] = process.argv.slice(2);
if (!photos) throw new Error("Name a folder of at least 400 JPEG photographs.");
const altered = fs.mkdtempSync(path.join(os.tmpdir(), "binaryfile-near-"));
try {
  run(python, [here("copies.py"), photos, altered]);
  const originalOf = (file) => /(\d+)\.\w+$/.exec(file)[1];
  console.log("| Tool | Copies found | False pairs | Seconds |\n|---|--:|--:|--:|");
  for (const [tool, command] of Object.entries(COMMANDS)) {
    const { pairs, seconds } = findPairs(command, altered);
    const found = pairs.filter(({ path, of }) => originalOf(path) === originalOf(of)).length;
    console.log(`| ${tool} | ${found} | ${pairs.length - found} | ${seconds} |`);
  }
} finally {
  fs.rmSync(altered, { recursive: true });
}

console.log(
  `\n| Copies named (largest group) | ${Object.keys(COMMANDS).join(" | ")} |\n|---|--:|--:|--:|`,
);
for (const folder of others) {
  const cells = Object.values(COMMANDS).map((command) => {
    const { pairs } = findPairs(command, path.resolve(folder));
    return `${pairs.length} (${largestGroup(pairs)})`;
  });
  console.log(`| ${path.basename(folder)} | ${cells.join(" | ")} |`);
}
