// A stage's name says which process owns it, so that a later export can tell a leftover from a concurrent run.
import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { codeOf } from "../../base/errors";
import { STAGE_PREFIX } from "../port/storage";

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

export function stageName(): string {
  return `${STAGE_PREFIX}${machineId()}-${process.pid}-${randomBytes(6).toString("hex")}`;
}

function isAbandoned(stage: string, machine: string, pid: number): boolean {
  if (machine !== machineId()) {
    const stats = fs.statSync(stage, { throwIfNoEntry: false });
    return stats !== undefined && Date.now() - stats.mtimeMs > FOREIGN_STAGE_MS;
  }
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

export function abandonedStages(folder: string): string[] {
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) return [];
  return fs.readdirSync(folder).flatMap((name) => {
    const [, machine, pid] = STAGE_NAME.exec(name) ?? [];
    if (!machine) return [];
    const stage = path.join(folder, name);
    return isAbandoned(stage, machine, Number(pid)) ? [stage] : [];
  });
}
