// npm run bench [-- --quick NAME...] runs the parts whose names start so, and prints Markdown.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { parseArgs } from "node:util";
import { findProgram, needSystemPackages } from "../harness/tools.mjs";
import { folder } from "./folders.mjs";
import { measure, median } from "./measure.mjs";
import { measurePanel } from "./panel.mjs";
import { ENVIRONMENT, OUTPUT, RACES } from "./races.mjs";

const ROUNDS = 7;
/** A peer that has run for this long sits out the remaining rounds. */
const PATIENCE_SECONDS = 45;

const SLOW_PEERS = ["Daft", "DuckDB", "Spark"];

const {
  values: { quick },
  positionals: asked,
} = parseArgs({ options: { quick: { type: "boolean" } }, allowPositionals: true });

function clearOutput() {
  fs.rmSync(OUTPUT, { recursive: true, force: true });
  execFileSync("sync");
}

/** The first `ourRunners` are ours. Each other row has a ratio for each of them, in their order. */
async function race({ title, folder: name, commands, work, ourRunners = 1 }) {
  const root = await folder(name);
  const runners = Object.entries(await commands(root))
    .filter(([name]) => !quick || !SLOW_PEERS.includes(name))
    .map(([name, command]) => ({ name, command, runs: [], failures: 0 }));
  const options = { env: ENVIRONMENT, cwd: os.tmpdir() };
  // These runs are not counted: they fill the page cache.
  for (const { command } of runners.slice(0, ourRunners)) {
    clearOutput();
    await measure(command, options);
  }
  let expected;
  for (let round = 0; round < ROUNDS; round++) {
    for (const runner of runners) {
      const { name, command, runs } = runner;
      if (runs.reduce((sum, { seconds }) => sum + seconds, 0) > PATIENCE_SECONDS) continue;
      clearOutput();
      try {
        runs.push(await measure(command, options));
      } catch (error) {
        // Daft crashes now and then. That costs a peer the round, and the table says so.
        runner.failures++;
        if (!SLOW_PEERS.includes(name) || runner.failures > ROUNDS / 2) throw error;
        continue;
      }
      if (work && runs.length > 1) continue;
      const done = work?.() ?? runs.at(-1).out;
      if (done !== (expected ??= done))
        throw new Error(`${title}: ${name} gave ${done}, not ${expected}.`);
    }
  }
  clearOutput();
  const secondsOf = (runs) => median(runs.map(({ seconds }) => seconds));
  for (const [i, { name, runs, failures }] of runners.entries()) {
    const all = runs.map(({ seconds }) => seconds);
    const range =
      runs.length > 1 ? `${Math.min(...all).toFixed(2)}–${Math.max(...all).toFixed(2)}` : "one run";
    const dividends = i < ourRunners ? [] : runners.slice(0, ourRunners);
    const ratio = dividends
      .map((ours) => (secondsOf(ours.runs) / secondsOf(runs)).toPrecision(2))
      .join(", ");
    const peak = Math.round(Math.max(...runs.map(({ megabytes }) => megabytes)));
    const tool = failures ? `${name}, ${failures} failed` : name;
    console.log(
      `| ${i ? "" : title} | ${tool} | ${secondsOf(runs).toFixed(2)} | ${range} | ${ratio} | ${peak} |`,
    );
  }
}

/** The folder that each of the panel's parts opens. */
const PANELS = { "panel-partitions": "million", "panel-classes": "classes" };

const known = [...Object.keys(RACES), ...Object.keys(PANELS)];
const chosen = known.filter(
  (name) => !asked.length || asked.some((start) => name.startsWith(start)),
);
if (!chosen.length) throw new Error(`Name any of: ${known.join(", ")}.`);
needSystemPackages(findProgram("time"), "time");

console.log(`${os.availableParallelism()} cores, Node ${process.versions.node}\n`);
const races = chosen.flatMap((name) => RACES[name] ?? []);
if (races.length)
  console.log(
    "| Job | Tool | Seconds | Range | Our time ÷ its time | Peak MB |\n|---|---|--:|--:|--:|--:|",
  );
for (const each of races) await race(each);
for (const name of chosen.filter((name) => name in PANELS))
  console.log(`\n${await measurePanel(PANELS[name], quick ? 2 : 5)}`);
