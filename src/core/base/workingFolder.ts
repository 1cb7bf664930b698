// The system looks up every folder of a path anew for each file, and Node has no `fstatat`.
// A program that owns its process can move into the folder that it reads, and save a fifth of that time.
import fs from "node:fs";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const KEY = "binary-file-explorer:workingFolder";

let prefix = getEnvironmentData(KEY) as string | undefined;
let startFolder: string | undefined;

/** Call it once, before any thread starts. It does nothing unless the location is a folder. */
export function workFrom(location: string): void {
  try {
    // Windows would lock the folder, and gains nothing.
    if (process.platform === "win32" || !fs.statSync(location).isDirectory()) return;
    startFolder = process.cwd();
    process.chdir(location);
    prefix = location.replace(/\/?$/, "/");
    setEnvironmentData(KEY, prefix);
  } catch {
    // Reading it will say what is wrong.
  }
}

/** Where the user's relative paths start. */
export function currentFolder(): string {
  return startFolder ?? process.cwd();
}

/** The path from the working folder, if it lies in there. */
export function shortPath(path: string): string {
  return prefix !== undefined && path.startsWith(prefix) ? path.slice(prefix.length) : path;
}
