// The renames that move a stage's files into the destination.
import fs from "node:fs";
import path from "node:path";
import type { Publication } from "../port/storage";
import { flushToDisk } from "./files";
import { despiteLocks, removeFile, rename } from "./locks";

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

/** Flushing opens the file for writing, which a lock can refuse. */
export async function flushAll(paths: Iterable<string>): Promise<void> {
  for (const each of paths) await despiteLocks(() => flushToDisk(each));
}

/** The plan appears whole or not at all. */
export async function writePlan(stage: string, plan: Plan): Promise<void> {
  const unfinished = `${planPath(stage)}.part`;
  fs.writeFileSync(unfinished, JSON.stringify(plan));
  await flushAll([unfinished]);
  await rename(unfinished, planPath(stage));
  await flushAll([stage]);
}

export function readPlan(stage: string): Plan | undefined {
  if (!fs.existsSync(planPath(stage))) return undefined;
  return JSON.parse(fs.readFileSync(planPath(stage), "utf8")) as Plan;
}

/** Hadoop keeps a checksum beside each local file, and refuses a file that does not match it. */
export function removeHadoopChecksum(file: string): Promise<void> {
  return removeFile(path.join(path.dirname(file), `.${path.basename(file)}.crc`));
}

/** The folders whose lists of names the plan changes. */
export function changedFolders({ how, destination, names }: Plan): Set<string> {
  if (how === "replace") return new Set([path.dirname(destination)]);
  return new Set(names.map((name) => path.dirname(path.join(destination, name))));
}

async function swapIn(stage: string, destination: string): Promise<void> {
  const fresh = path.join(stage, "new");
  const old = path.join(stage, "old");
  if (!fs.existsSync(fresh)) return;
  if (fs.existsSync(destination)) await rename(destination, old);
  try {
    await rename(fresh, destination);
  } catch (error) {
    if (fs.existsSync(old) && !fs.existsSync(destination)) await rename(old, destination);
    throw error;
  }
}

async function moveIn(stage: string, plan: Plan): Promise<void> {
  const moves = plan.names.map((name, i) => ({
    from: path.join(stage, plan.files[i]),
    to: path.join(plan.destination, name),
  }));
  // Folders come first: they are what a full disk refuses, and empty ones change no table.
  for (const folder of changedFolders(plan)) fs.mkdirSync(folder, { recursive: true });
  for (const { to } of moves) await removeHadoopChecksum(to);
  try {
    for (const { from, to } of moves) if (fs.existsSync(from)) await rename(from, to);
  } catch (error) {
    for (const { from, to } of moves)
      if (!fs.existsSync(from) && fs.existsSync(to)) await rename(to, from);
    throw error;
  }
}

/** Makes whichever renames are still to be made. On a failure it undoes them. */
export function carryOut(stage: string, plan: Plan): Promise<void> {
  return plan.how === "replace" ? swapIn(stage, plan.destination) : moveIn(stage, plan);
}
