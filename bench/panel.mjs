// The panel on a million files, in a real VS Code, beside `find`.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { familyOf, megabytesOf, runsBundle } from "../harness/processes.mjs";
import { cachePath, PROJECT } from "../harness/tools.mjs";
import { openWorkbench } from "../harness/workbench.mjs";
import { folder } from "./folders.mjs";
import { measure, median } from "./measure.mjs";
import { find } from "./races.mjs";

const PROBE_LOG = cachePath("bench", "probe.jsonl");

/** Runs in every frame, so that times are taken in the page and not by polling it. */
function watchMilestones() {
  const MILESTONES = {
    thumbnail: () => document.querySelector(".thumbnail img"),
    rows: () => document.querySelector('[aria-rowcount="1000001"]'),
  };
  if (window === window.top) return;
  window.reached = {};
  setInterval(() => {
    for (const [name, isReached] of Object.entries(MILESTONES))
      if (!window.reached[name] && isReached()) window.reached[name] = Date.now();
  }, 25);
}

/** Milliseconds from a click or an input to the frame that shows other rows. */
async function timeChange(panel, act) {
  await panel.locator("body").evaluate(() => {
    const shown = () =>
      document.querySelector("[role=grid]").ariaRowCount +
      document.querySelector("[role=gridcell] .name")?.textContent;
    const before = shown();
    window.changed = new Promise((resolve) => {
      let started;
      for (const type of ["click", "input"])
        addEventListener(type, () => (started = performance.now()), { capture: true, once: true });
      const look = () =>
        shown() === before || !document.querySelector("[role=gridcell] .name")
          ? requestAnimationFrame(look)
          : resolve(performance.now() - started);
      look();
    });
  });
  await act();
  const ms = await panel.locator("body").evaluate(() => window.changed);
  await sleep(1000);
  return ms;
}

function framesPerSecond(panel) {
  return panel.getByRole("grid").evaluate(async (grid) => {
    const started = performance.now();
    for (let frame = 0; frame < 180; frame++) {
      grid.scrollBy(0, 40);
      await new Promise(requestAnimationFrame);
    }
    return 180_000 / (performance.now() - started);
  });
}

async function round(root) {
  fs.writeFileSync(PROBE_LOG, "");
  const code = await openWorkbench(path.dirname(root), {
    env: { PROBE_LOG },
    extraExtension: path.join(PROJECT, "bench/probe"),
    // VS Code's own watcher would walk every folder meanwhile.
    settings: { "files.watcherExclude": { "**": true } },
  });
  try {
    const { page, panel } = code;
    await page.addInitScript(watchMilestones);
    await sleep(8000);
    const findMs = (await measure(find(root))).seconds * 1000;
    await code.openMenuOf(path.basename(root));
    await page.getByRole("menuitem", { name: "Open as Binary File Table" }).hover();
    const started = Date.now();
    await page.keyboard.press("Enter");
    // Looking for the rows earlier would take time from the listing.
    await sleep(findMs * 2.5);
    await panel.locator('[aria-rowcount="1000001"]').waitFor();
    const reached = await panel.locator("body").evaluate(() => window.reached);
    await sleep(1000);
    const header = (name) => () => panel.getByRole("columnheader", { name }).click();
    const bar = () => panel.getByRole("button", { name: /^test, / }).click();
    const search = (text) => () =>
      panel.getByRole("textbox", { name: "Search by name" }).fill(text);
    const fps = await framesPerSecond(panel);
    const filter = await timeChange(panel, bar);
    await timeChange(panel, bar);
    const searching = await timeChange(panel, search("_0777"));
    await timeChange(panel, search(""));
    const sorts = [
      await timeChange(panel, header("length")),
      await timeChange(panel, header("modificationTime")),
    ];
    const samples = fs
      .readFileSync(PROBE_LOG, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const peakOf = (bundle) =>
      Math.max(
        ...familyOf(code.server.pid)
          .filter((pid) => runsBundle(pid, bundle))
          .map((pid) => megabytesOf(pid, "VmHWM")),
      );
    const most = (key) =>
      Math.max(...samples.filter(({ at }) => at > started).map((sample) => sample[key]));
    return {
      "`find`, ms": findMs,
      "First thumbnail, ms": reached.thumbnail - started,
      "First thumbnail ÷ `find`": (reached.thumbnail - started) / findMs,
      "All rows ÷ `find`": (reached.rows - started) / findMs,
      "Filter by a bar, ms": filter,
      "Search by name, ms": searching,
      "Sort by size or time, the slower, ms": Math.max(...sorts),
      "Scrolling, frames a second": fps,
      "Longest block of the extension host, ms": most("blockedMs"),
      "Longest wait, with the time queued for a core, ms": most("waitedMs"),
      "Growth of the extension host, MB":
        (most("bytes") - samples.findLast(({ at }) => at <= started).bytes) / 1e6,
      "Peak of the panel's process, MB": peakOf("session"),
      "Peak of a decoder, MB": peakOf("decoder"),
    };
  } finally {
    await code.close();
  }
}

/** Each round has a new profile, so nothing is cached and the extension is not yet active. */
export async function measurePanel(folderName, count) {
  const root = await folder(folderName);
  await measure(find(root));
  const rounds = [];
  while (rounds.length < count) rounds.push(await round(root));
  const show = (value) => (value < 10 ? value.toFixed(2) : value.toFixed(0));
  const lines = Object.keys(rounds[0]).map((name) => {
    const values = rounds.map((figures) => figures[name]);
    return `| ${name} | ${show(median(values))} | ${show(Math.min(...values))}–${show(Math.max(...values))} |`;
  });
  return [`| The panel, ${folderName} | Median | Range |`, "|---|--:|--:|", ...lines].join("\n");
}
