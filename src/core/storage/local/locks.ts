// A virus scanner, an indexer or a sync client holds each new file open for a moment, and Windows then refuses to move it.
import fs from "node:fs";
import { codeOf } from "../../base/errors";

const LOCKED = ["EPERM", "EBUSY", "EACCES"];
/** A folder is "not empty" while a removed file in it is still held. */
const LOCKED_FOR_REMOVAL = [...LOCKED, "ENOTEMPTY"];
/** About ten seconds in all. */
const WAITS_MS = [10, 30, 60, 100, 200, 300, 300, 500, 500, 1000, 1000, 2000, 2000, 2000];

/** Tries `change` again for as long as a brief lock may last. Other systems too can mount a Windows share. */
export async function despiteLocks<Result>(change: () => Result, codes = LOCKED): Promise<Result> {
  for (const wait of WAITS_MS) {
    try {
      return change();
    } catch (error) {
      if (!codes.includes(codeOf(error) ?? "")) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
  return change();
}

export function rename(from: string, to: string): Promise<void> {
  return despiteLocks(() => fs.renameSync(from, to));
}

/** It need not exist. */
export function removeFile(file: string): Promise<void> {
  return despiteLocks(() => fs.rmSync(file, { force: true }));
}

/** It need not exist. */
export function removeTree(folder: string): Promise<void> {
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true });
  return despiteLocks(remove, LOCKED_FOR_REMOVAL);
}
