// A stage is a hidden folder on the destination's disk, where files are written before they are published.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { bundlePath, offlineEnvironment } from "../../base/bundles";
import { BinaryFileError, codeOf } from "../../base/errors";
import { type Publication, type Stage } from "../port/storage";
import { createLocalSink, flushToDisk } from "./files";
import {
  carryOut,
  planPath,
  readPlan,
  removeHadoopChecksum,
  writePlan,
  type Plan,
} from "./publish";
import { abandonedStages, stageName } from "./stageOwners";

/** The path in the stage of each file, by its name under the destination. */
type StagedFiles = Map<string, string>;

/** Replacing a link would leave the data that it points to as it was. */
function followLinks(destination: string): string {
  return fs.existsSync(destination) ? fs.realpathSync(destination) : path.resolve(destination);
}

async function recoverStage(
  stage: string,
  destination: string,
  committed?: () => Promise<Set<string>>,
): Promise<void> {
  const plan = readPlan(stage);
  if (plan && plan.destination !== destination) return;
  if (plan?.how === "place") {
    if (!committed) return;
    const keep = await committed();
    for (const name of plan.names) {
      if (!keep.has(name)) fs.rmSync(path.join(destination, name), { force: true });
    }
  } else if (plan) {
    carryOut(stage, plan);
  }
  fs.rmSync(stage, { recursive: true, force: true });
}

export async function recoverLocalStages(
  location: string,
  committed?: () => Promise<Set<string>>,
): Promise<void> {
  const destination = followLinks(location);
  const folders = [path.dirname(destination), destination, path.join(destination, "_delta_log")];
  for (const folder of folders) {
    for (const stage of abandonedStages(folder)) await recoverStage(stage, destination, committed);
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

/** Moves the staged files to their names under `new`, and returns the folders that this made. */
function arrange(stage: string, staged: StagedFiles): string[] {
  const folders = new Set<string>();
  for (const [name, file] of staged) {
    const target = path.join(stage, "new", name);
    const folder = path.dirname(target);
    if (!folders.has(folder)) fs.mkdirSync(folder, { recursive: true });
    folders.add(folder);
    fs.renameSync(file, target);
  }
  return [...folders];
}

export function createLocalStage(location: string, how: Publication): Stage {
  const destination = followLinks(location);
  // Inside an existing folder the stage is sure to be on the same disk, even at a mount point.
  const inside = (how === "add" || how === "place") && fs.existsSync(destination);
  const stage = path.join(inside ? destination : path.dirname(destination), stageName());
  fs.mkdirSync(stage, { recursive: true });
  // Staged files have no extension, so that no reader's `**/*.parquet` finds them.
  const staged: StagedFiles = new Map();
  let serial = 0;
  let mustKeep = false;

  function reserve(name: string): string {
    if (!staged.has(name)) {
      staged.set(name, path.join(stage, String(serial)));
      serial++;
    }
    return staged.get(name)!;
  }

  function publishByOneRename(): void {
    arrange(stage, staged);
    const fresh = path.join(stage, "new");
    if (how === "replace") return fs.renameSync(fresh, destination);
    const renamed = renameExclusively(fresh, destination);
    if (!renamed) {
      throw new BinaryFileError(
        `${location} was created by something else during the export.`,
        "PATH_ALREADY_EXISTS",
      );
    }
  }

  async function publishByPlan(): Promise<void> {
    if (how === "replace") arrange(stage, staged).forEach(flushToDisk);
    const plan: Plan = {
      how,
      destination,
      names: [...staged.keys()],
      files: [...staged.values()].map((file) => path.basename(file)),
    };
    writePlan(stage, plan);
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
    async drop(name) {
      staged.delete(name);
    },
    async publish() {
      const exists = fs.existsSync(destination);
      if (exists && how !== "create") staged.forEach((file) => flushToDisk(file));
      // Through a link, Hadoop looks beside the link.
      if (staged.has("")) [location, destination].forEach(removeHadoopChecksum);
      const fileOverFile = exists && staged.has("") && fs.statSync(destination).isFile();
      const oneRenameWillDo = how === "create" || (how === "replace" && (!exists || fileOverFile));
      if (!oneRenameWillDo) return publishByPlan();
      publishByOneRename();
      if (exists) flushToDisk(path.dirname(destination));
    },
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
    const renamed = renameExclusively(temporary, location);
    if (renamed) flushToDisk(folder);
    return renamed;
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
