// The renames that move a stage's files into the destination.
import fs from "node:fs";
import path from "node:path";
import type { Publication } from "../port/storage";
import { flushToDisk } from "./files";

/** The renames that publish a stage. Once it is on the disk, any later process can finish them. */
export interface Plan {
  how: Publication;
  destination: string;
  /** Each file's name under the destination, and its name in the stage. */
  names: string[];
  files: string[];
}

export function planPath(stage: string): string {
  return path.join(stage, "plan");
}

/** The plan appears whole or not at all. */
export function writePlan(stage: string, plan: Plan): void {
  const unfinished = `${planPath(stage)}.part`;
  fs.writeFileSync(unfinished, JSON.stringify(plan));
  flushToDisk(unfinished);
  fs.renameSync(unfinished, planPath(stage));
  flushToDisk(stage);
}

export function readPlan(stage: string): Plan | undefined {
  if (!fs.existsSync(planPath(stage))) return undefined;
  return JSON.parse(fs.readFileSync(planPath(stage), "utf8")) as Plan;
}

/** Hadoop keeps a checksum beside each local file, and refuses a file that does not match it. */
export function removeHadoopChecksum(file: string): void {
  fs.rmSync(path.join(path.dirname(file), `.${path.basename(file)}.crc`), { force: true });
}

function swapIn(stage: string, destination: string): void {
  const fresh = path.join(stage, "new");
  const old = path.join(stage, "old");
  if (!fs.existsSync(fresh)) return;
  if (fs.existsSync(destination)) fs.renameSync(destination, old);
  try {
    fs.renameSync(fresh, destination);
  } catch (error) {
    if (fs.existsSync(old) && !fs.existsSync(destination)) fs.renameSync(old, destination);
    throw error;
  }
  flushToDisk(path.dirname(destination));
}

function moveIn(stage: string, { destination, names, files }: Plan): void {
  const moves = names.map((name, i) => ({
    from: path.join(stage, files[i]),
    to: path.join(destination, name),
  }));
  const folders = new Set(moves.map(({ to }) => path.dirname(to)));
  // Folders come first: they are what a full disk refuses, and empty ones change no table.
  for (const folder of folders) fs.mkdirSync(folder, { recursive: true });
  for (const { to } of moves) removeHadoopChecksum(to);
  try {
    for (const { from, to } of moves) if (fs.existsSync(from)) fs.renameSync(from, to);
  } catch (error) {
    for (const { from, to } of moves)
      if (!fs.existsSync(from) && fs.existsSync(to)) fs.renameSync(to, from);
    throw error;
  }
  folders.forEach(flushToDisk);
}

/** Makes whichever renames are still to be made. On a failure it undoes them. */
export function carryOut(stage: string, plan: Plan): void {
  if (plan.how === "replace") swapIn(stage, plan.destination);
  else moveIn(stage, plan);
}
