// A stage is a hidden folder on the destination's disk. Its name says which process owns it, so
// that a later export can tell a leftover from a concurrent run.
import { spawn } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { bundlePath, offlineEnvironment } from "../../base/bundles";
import { BinaryFileError, codeOf } from "../../base/errors";
import { STAGE_PREFIX, type Publication, type Stage } from "../port/storage";
import { createLocalSink, flushToDisk } from "./files";
import { carryOut, planPath, readPlan, type Plan } from "./publish";

const STAGE_NAME = /^\.binaryfile-(\w+)-(\d+)-\w+$/;
/** Another machine's processes cannot be seen, so its stages count as live for this long. */
const FOREIGN_STAGE_MS = 7 * 24 * 3600 * 1000;

function machineId(): string {
  // Containers can share a host name and a disk without sharing process numbers.
  const processSpace = fs.existsSync("/proc/self/ns/pid")
    ? fs.readlinkSync("/proc/self/ns/pid")
    : "";
  return createHash("sha256")
    .update(os.hostname() + processSpace)
    .digest("hex")
    .slice(0, 8);
}

function stageName(): string {
  return `${STAGE_PREFIX}${machineId()}-${process.pid}-${randomBytes(6).toString("hex")}`;
}

function isAbandoned(stage: string, machine: string, pid: number): boolean {
  if (machine !== machineId()) {
    return (
      Date.now() - (fs.statSync(stage, { throwIfNoEntry: false })?.mtimeMs ?? Date.now()) >
      FOREIGN_STAGE_MS
    );
  }
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

function abandonedStages(folder: string): string[] {
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) return [];
  return fs.readdirSync(folder).flatMap((name) => {
    const owner = STAGE_NAME.exec(name);
    return owner && isAbandoned(path.join(folder, name), owner[1], Number(owner[2]))
      ? [path.join(folder, name)]
      : [];
  });
}

/** Replacing a link would leave the data that it points to as it was. */
function followLinks(destination: string): string {
  return fs.existsSync(destination) ? fs.realpathSync(destination) : path.resolve(destination);
}

export async function recoverLocalStages(
  location: string,
  committed?: () => Promise<Set<string>>,
): Promise<void> {
  const destination = followLinks(location);
  for (const folder of [
    path.dirname(destination),
    destination,
    path.join(destination, "_delta_log"),
  ]) {
    for (const stage of abandonedStages(folder)) {
      const plan = readPlan(stage);
      if (plan && plan.destination !== destination) continue;
      if (plan?.how === "place") {
        if (!committed) continue;
        const keep = await committed();
        for (const name of plan.names.filter((name) => !keep.has(name)))
          fs.rmSync(path.join(destination, name), { force: true });
      } else if (plan) carryOut(stage, plan);
      fs.rmSync(stage, { recursive: true, force: true });
    }
  }
}

/** Several renames are made by a process of their own, which killing the export does not stop halfway. */
async function carryOutDetached(stage: string, plan: Plan): Promise<void> {
  const child = spawn(process.execPath, [bundlePath("publisher"), stage], {
    detached: true,
    stdio: "ignore",
    windowsHide: true,
    env: offlineEnvironment(),
  });
  const [status] = await once(child, "exit").catch(() => [1]);
  // Trying again here either finishes the job or throws the real cause.
  if (status !== 0) carryOut(stage, plan);
}

function renameExclusively(from: string, to: string): boolean {
  try {
    fs.linkSync(from, to);
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    // Folders, and some disks, take no hard links. A rename refuses a folder that holds anything.
    if (fs.existsSync(to)) return false;
    fs.renameSync(from, to);
    return true;
  }
}

export function createLocalStage(location: string, how: Publication): Stage {
  const destination = followLinks(location);
  // Inside an existing folder the stage is sure to be on the same disk, even at a mount point.
  const inside = (how === "add" || how === "place") && fs.existsSync(destination);
  const stage = path.join(inside ? destination : path.dirname(destination), stageName());
  fs.mkdirSync(stage, { recursive: true });
  // Staged files have no extension, so that no reader's `**/*.parquet` finds them.
  const staged = new Map<string, string>();
  let serial = 0;
  let mustKeep = false;

  function reserve(name: string): string {
    if (!staged.has(name)) staged.set(name, path.join(stage, String(serial++)));
    return staged.get(name)!;
  }

  /** Moves the staged files to their names under `new`, and returns the folders that this made. */
  function arrange(): string[] {
    const folders = new Set<string>();
    for (const [name, file] of staged) {
      const target = path.join(stage, "new", name);
      if (!folders.has(path.dirname(target)))
        fs.mkdirSync(path.dirname(target), { recursive: true });
      folders.add(path.dirname(target));
      fs.renameSync(file, target);
    }
    return [...folders];
  }

  async function publish(): Promise<void> {
    const exists = fs.existsSync(destination);
    if (exists && how !== "create") staged.forEach((file) => flushToDisk(file));
    const oneRename = !exists || (staged.has("") && fs.statSync(destination).isFile());
    if (how === "create" || (how === "replace" && oneRename)) {
      arrange();
      if (how === "replace") fs.renameSync(path.join(stage, "new"), destination);
      else if (!renameExclusively(path.join(stage, "new"), destination)) {
        throw new BinaryFileError(
          `${location} was created by something else during the export.`,
          "PATH_ALREADY_EXISTS",
        );
      }
      if (exists) flushToDisk(path.dirname(destination));
      return;
    }
    if (how === "replace") arrange().forEach(flushToDisk);
    const plan: Plan = {
      how,
      destination,
      names: [...staged.keys()],
      files: [...staged.values()].map((file) => path.basename(file)),
    };
    fs.writeFileSync(`${planPath(stage)}.part`, JSON.stringify(plan));
    flushToDisk(`${planPath(stage)}.part`);
    fs.renameSync(`${planPath(stage)}.part`, planPath(stage));
    flushToDisk(stage);
    try {
      if (how === "place") carryOut(stage, plan);
      else await carryOutDetached(stage, plan);
    } catch (error) {
      // The stage may now hold the only copy of the old data.
      mustKeep = fs.existsSync(path.join(stage, "old"));
      throw error;
    }
  }

  return {
    reserve,
    create: async (name) => createLocalSink(reserve(name)),
    drop: async (name) => void staged.delete(name),
    publish,
    async close() {
      if (mustKeep) return;
      fs.rmSync(planPath(stage), { force: true });
      fs.rmSync(stage, { recursive: true, force: true });
    },
  };
}

/** A rename would replace an existing file, and exclusive creation would show a half-written one. */
export function createFileExclusively(location: string, bytes: Uint8Array): boolean {
  const folder = path.dirname(location);
  const temporary = path.join(folder, stageName());
  fs.mkdirSync(folder, { recursive: true });
  try {
    fs.writeFileSync(temporary, bytes);
    flushToDisk(temporary);
    if (!renameExclusively(temporary, location)) return false;
    flushToDisk(folder);
    return true;
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
