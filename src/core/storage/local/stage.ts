// A stage is a hidden folder on the destination's disk, where files are written before they are published.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { looseForm } from "../../base/accents";
import { bundlePath, offlineEnvironment } from "../../base/bundles";
import { BinaryFileError, causeOf, CleanupError, codeOf } from "../../base/errors";
import { type Publication, type Stage } from "../port/storage";
import { createLocalSink } from "./files";
import { despiteLocks, removeFile, removeTree, rename } from "./locks";
import { tryNames } from "./names";
import {
  carryOut,
  changedFolders,
  flushAll,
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

/** The plan goes first, so that nobody carries it out on what is left of the stage. */
async function removeStage(stage: string): Promise<void> {
  // An abandoned commit is a file.
  if (fs.existsSync(planPath(stage))) await removeFile(planPath(stage));
  await removeTree(stage);
}

/** For what follows a change that readers can already see. */
async function cleanUp(problem: string, step: Promise<void>): Promise<void> {
  await step.catch((error: unknown) => {
    throw new CleanupError(`${problem}: ${causeOf(error)}`);
  });
}

function flushPublished(location: string, folders: Iterable<string>): Promise<void> {
  return cleanUp(`${location} could not be flushed to the disk`, flushAll(folders));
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
      if (!keep.has(name)) await removeFile(path.join(destination, name));
    }
  } else if (plan) {
    await carryOut(stage, plan);
    await flushAll(changedFolders(plan));
  }
  // What is still held is in nobody's way, and a finished plan has nothing left to do.
  await removeStage(stage).catch(() => {});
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
  if (status !== 0) await carryOut(stage, plan);
}

function renameExclusively(from: string, to: string): boolean {
  try {
    fs.linkSync(from, to);
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    if (codeOf(error) === "EBUSY") throw error;
    // Folders, and some disks, take no hard links. A rename refuses a folder that holds anything.
    if (fs.existsSync(to)) return false;
    fs.renameSync(from, to);
    return true;
  }
}

/** Moves the staged files to their names under `new`, and returns the folders that this made. */
async function arrange(stage: string, staged: StagedFiles): Promise<string[]> {
  const folders = new Set<string>();
  for (const [name, file] of staged) {
    const target = path.join(stage, "new", name);
    const folder = path.dirname(target);
    if (!folders.has(folder)) fs.mkdirSync(folder, { recursive: true });
    folders.add(folder);
    await rename(file, target);
  }
  return [...folders];
}

/** One file would take the other's place, as the shards of the splits `straße` and `strasse` would on a Mac. */
async function refuseSameNames(stage: string, location: string, names: string[]): Promise<void> {
  const seen = new Map<string, string>();
  for (const name of names) {
    const other = seen.get(looseForm(name));
    seen.set(looseForm(name), name);
    if (other === undefined || path.dirname(other) !== path.dirname(name)) continue;
    const listed = await tryNames(stage, [path.basename(other), path.basename(name)]);
    if (listed.length === 1)
      throw new BinaryFileError(
        `Cannot write to ${location}: its disk takes ${other} and ${name} for one file.`,
      );
  }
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
  /** The folders to flush once readers can see the change. */
  let changed: Iterable<string> = [];

  function reserve(name: string): string {
    if (!staged.has(name)) {
      staged.set(name, path.join(stage, String(serial)));
      serial++;
    }
    return staged.get(name)!;
  }

  async function publishByOneRename(): Promise<void> {
    await arrange(stage, staged);
    const fresh = path.join(stage, "new");
    if (how === "replace") return rename(fresh, destination);
    const renamed = await despiteLocks(() => renameExclusively(fresh, destination));
    if (!renamed) {
      throw new BinaryFileError(
        `${location} was created by something else during the export.`,
        "PATH_ALREADY_EXISTS",
      );
    }
  }

  async function publishByPlan(): Promise<void> {
    if (how === "replace") await flushAll(await arrange(stage, staged));
    const plan: Plan = {
      how,
      destination,
      names: [...staged.keys()],
      files: [...staged.values()].map((file) => path.basename(file)),
    };
    await writePlan(stage, plan);
    try {
      if (how === "place") await carryOut(stage, plan);
      else await carryOutDetached(stage, plan);
    } catch (error) {
      // The stage may now hold the only copy of the old data.
      mustKeep = fs.existsSync(path.join(stage, "old"));
      throw error;
    }
    // Placed files must be on the disk before a log names them.
    if (how === "place") await flushAll(changedFolders(plan));
    else changed = changedFolders(plan);
  }

  return {
    reserve,
    create: async (name) => createLocalSink(reserve(name)),
    async drop(name) {
      staged.delete(name);
    },
    async publish() {
      await refuseSameNames(stage, location, [...staged.keys()]);
      const exists = fs.existsSync(destination);
      if (exists && how !== "create") await flushAll(staged.values());
      // Through a link, Hadoop looks beside the link.
      if (staged.has(""))
        for (const file of [location, destination]) await removeHadoopChecksum(file);
      const fileOverFile = exists && staged.has("") && fs.statSync(destination).isFile();
      const oneRenameWillDo = how === "create" || (how === "replace" && (!exists || fileOverFile));
      if (!oneRenameWillDo) return publishByPlan();
      await publishByOneRename();
      if (exists) changed = [path.dirname(destination)];
    },
    async close() {
      if (mustKeep) return;
      await flushPublished(location, changed);
      await cleanUp(`its working folder ${stage} could not be removed`, removeStage(stage));
    },
  };
}

/**
 * A rename would replace an existing file, and exclusive creation would show a half-written one.
 * After a `CleanupError` the file has been created.
 */
export async function createFileExclusively(location: string, bytes: Uint8Array): Promise<boolean> {
  const folder = path.dirname(location);
  const temporary = path.join(folder, stageName());
  fs.mkdirSync(folder, { recursive: true });
  let created = false;
  try {
    fs.writeFileSync(temporary, bytes);
    await flushAll([temporary]);
    created = await despiteLocks(() => renameExclusively(temporary, location));
  } finally {
    if (!created) await removeFile(temporary).catch(() => {});
  }
  if (!created) return false;
  await flushPublished(location, [folder]);
  await cleanUp(`its working file ${temporary} could not be removed`, removeFile(temporary));
  return true;
}
