// What some systems lack. Where the disk decides, it is asked.
import fs from "node:fs";
import { findProgram } from "../../harness/tools.mjs";
import { layOut } from "./files.mjs";

export const WINDOWS = process.platform === "win32";

/** Windows needs a privilege for this, and Wine reports success but makes nothing. */
function makesLinks() {
  const root = layOut(["a"]);
  try {
    fs.symlinkSync("a", `${root}/link`);
    return fs.lstatSync(`${root}/link`).isSymbolicLink();
  } catch {
    return false;
  }
}

const FEATURES = {
  links: [makesLinks, "no symbolic link can be made here"],
  letterCase: [() => !fs.existsSync(`${layOut(["a"])}/A`), "this disk ignores letter case"],
  anyName: [() => !WINDOWS, "Windows forbids these names"],
  escapes: [() => !WINDOWS, "on Windows a backslash separates folders, and escapes nothing"],
  specialFiles: [() => !WINDOWS, "Windows has no pipes or devices in folders"],
  permissions: [() => !WINDOWS, "Windows has no mode that forbids reading"],
  sizeLimit: [() => !WINDOWS, "Windows has no ulimit"],
  shell: [() => Boolean(findProgram("sh")), "there is no sh"],
};

const known = {};
export const has = (feature) => (known[feature] ??= FEATURES[feature][0]());

/** Skips the running test, with the reason, unless this system has all of these. */
export function need(context, ...features) {
  for (const feature of features) context.skip(!has(feature), FEATURES[feature][1]);
}
