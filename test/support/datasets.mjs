import { read } from "../../src/core/library";
import { below, layOut } from "./files.mjs";

const OWN_COLUMNS = ["path", "modificationTime", "length", "content"];

/** `a/{b,c}/{1,2}.jpg` is four names. */
export function expand(pattern) {
  const match = /^(.*?)\{([^{}]*)\}(.*)$/.exec(pattern);
  if (!match) return [pattern];
  return match[2].split(",").flatMap((choice) => expand(match[1] + choice + match[3]));
}

/** Each argument is a pattern of names, or an object of names and contents. */
export function folderOf(...parts) {
  const files = parts.flatMap((part) =>
    typeof part === "string"
      ? expand(part)
      : Object.entries(part).map(([path, text]) => ({ path, text })),
  );
  return layOut(files);
}

/** By each file's path below the root, the values of the partition and added columns. */
export async function addedValues(root, reader = read, input = root) {
  const df = await reader.load(input);
  const added = df.columns.filter((name) => !OWN_COLUMNS.includes(name));
  const rows = await df.select("path", ...added.map((name) => `\`${name}\``)).collect();
  return Object.fromEntries(rows.map(({ path, ...values }) => [below(root, path), values]));
}

export const reasonsIn = (root, df) =>
  Object.fromEntries(df.explain().map(({ path, reason }) => [below(root, path), reason]));
